#include "host/model/loaded_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>
#include <set>
#include <utility>

#include "host/base/cancellation.hpp"
#include "host/base/validate.hpp"
#include "host/files/file.hpp"
#include "host/files/text.hpp"
#include "host/model/catalogue.hpp"
#include "host/model/registry.hpp"
#include "host/model/relocatable_model.hpp"
#include "host/tracing/program_memory.hpp"
#include "kernels/cpu/machine.hpp"
#include "myriad/data_frame.hpp"
#include "myriad/detail/binding/size_limits.hpp"

namespace myriad::detail {
namespace {

std::vector<const ModelCode*> linked_codes(const std::string& model) {
  const BuiltIn* built_in = find_built_in(model);
  std::vector<const ModelCode*> codes =
      registered_codes(built_in != nullptr ? built_in->type_name : model, built_in != nullptr);
  if (!codes.empty()) return codes;
  std::string names;
  for (const BuiltIn& known : built_in_models()) names += *known.description == 0 ? "" : std::string(known.name) + ", ";
  throw InputError(
      fmt::format("there is no model {}; expected {}or the path of a .stan or .hpp file", quote(model), names));
}

const ModelCode* code_for(const std::vector<const ModelCode*>& codes, const Device& device) {
  const std::string target = device.backend == BackendKind::kCuda ? "gpu" : device.name;
  const auto found = std::ranges::find(codes, target, &ModelCode::target);
  return found == codes.end() ? nullptr : *found;
}

DataFile gather_fields(const SampleSettings& settings, bool stored) {
  DataFile file;
  Fields& fields = file.fields;
  const BuiltIn* built_in = find_built_in(settings.model);
  require(settings.data_file.empty() || !settings.data_frame, "give `data_file` or a frame of data, not both");
  if (settings.data_frame) {
    file = frame_fields(*settings.data_frame);
  } else if (!stored && !settings.data_file.empty()) {
    file = parse_fields(read_bytes(settings.data_file), settings.data_file);
  } else if (!stored && built_in != nullptr && !settings.data_is_whole) {
    file = parse_fields(built_in->example, "");
    // One's own observations must not meet the rest of the example's.
    const auto replaced = [&](const auto& field) {
      return field.second.data.values.size() > 1 && settings.data.contains(field.first);
    };
    if (std::ranges::any_of(fields, replaced)) fields.clear();
  } else if (settings.data_is_whole && !(settings.data.empty() && settings.unusable_data.empty())) {
    file.name = "data";
  }
  const auto is_column = [&](const auto& field) {
    return shape_of(field.second).size() <= 1 &&
           field.second.values.size() == settings.data.begin()->second.values.size();
  };
  const Field given{.source = "`data`",
                    .from_table = settings.data_is_whole && std::ranges::all_of(settings.data, is_column),
                    .set_by_name = !settings.data_is_whole};
  for (const auto& [name, data] : settings.data) (fields[name] = given).data = checked_field(name, data);
  for (const auto& [name, fault] : settings.unusable_data) {
    // Plain text comes with its labels, and with a fault for where numbers are wanted.
    const bool is_text = settings.data.contains(name) && settings.categories.contains(name);
    (is_text ? fields[name] : fields[name] = given).fault = fault;
  }
  attach_categories(settings.categories, fields);
  for (auto& [name, field] : fields) {
    if (built_in != nullptr && field.fault.empty() && field.data.values.empty())
      field.fault = fmt::format("{}: {} is empty, and {} needs numbers there", field.source, name, settings.model);
  }
  return file;
}

TracedRoutine with_outputs(TracedRoutine whole, const std::vector<int>& rows) {
  const std::vector<int> all = std::exchange(whole.outputs, {});
  for (const int row : rows) whole.outputs.push_back(all[row]);
  return whole;
}

}  // namespace

void describe_data(const LoadedModel& model, Result& result) {
  result.data = std::make_shared<const DataMap>(model.data().used());
  result.codings = model.data().codings();
  if (model.stan() != nullptr) result.sizes = model.stan()->sizes();
}

bool has_integers(const ModelShape& shape) {
  return std::ranges::count(shape.parameters, SupportKind::kInteger, &ParameterShape::support) > 0;
}

bool names_a_file(const std::string& model) { return model.find_first_of("./") != std::string::npos; }

void name_given_text(SampleSettings& settings) {
  if (settings.source.empty() && settings.stan.empty()) return;
  require(settings.model.empty() && (settings.source.empty() || settings.stan.empty()),
          "give `model` or its source, not both");
  settings.model = settings.stan.empty() ? "source.hpp" : kStanText;
}

Resources LoadedModel::resources_for(const SampleSettings& settings) {
  Resources resources = settings;
  if (names_a_file(settings.model)) return resources;
  const std::vector<const ModelCode*> codes = linked_codes(settings.model);
  if (code_for(codes, {BackendKind::kCuda}) != nullptr || settings.backend == BackendKind::kCuda) return resources;
  resources.backend = BackendKind::kCpu;
  for (const Device& device : cpu_devices()) {
    if (settings.device != 0 || code_for(codes, device) == nullptr) continue;
    resources.device = device.index;
    break;
  }
  return resources;
}

LoadedModel::LoadedModel(const SampleSettings& settings, const Device& device, bool stored, const EarlierFit* fit)
    : name_(settings.model),
      single_(settings.precision == Precision::kF32),
      stan_(names_a_stan_program(name_) ? std::make_unique<StanModel>(settings) : nullptr),
      given_(gather_fields(settings, stored)),
      // Only a device needs them again.
      data_(device.backend == BackendKind::kCuda && !stan_ ? given_ : std::exchange(given_, {}), settings.data_file),
      tracing_bytes_(static_cast<double>(available_host_memory())),
      // A GPU's limit says nothing of the host's memory.
      tracing_is_capped_(device.backend == BackendKind::kCpu && settings.max_memory &&
                         static_cast<double>(*settings.max_memory) < tracing_bytes_) {
  if (tracing_is_capped_) tracing_bytes_ = static_cast<double>(*settings.max_memory);
  if (fit != nullptr) data_.inherit(fit->codings);
  if (stan_) {
    load_stan(settings, fit != nullptr && fit->seed ? *fit->seed : settings.seed.value_or(0));
    return;
  }
  if (is_file()) {
    const Untimed while_compiling;
    file_.emplace(name_, settings.source, single_);
  }
  try_out(memory_limit(device, settings));
  if (!trial_.branching_member.empty()) {
    branching_member_ = trial_.branching_member;
    file_->forgo_tracing();
    try_out(memory_limit(device, settings));
  }
  read();
  if (reader_->trace != nullptr) report_only({});
}

TracedRoutine LoadedModel::trace(Routine routine, bool transformed, Tracer& tracer) const {
  if (stan_) return stan_->trace(routine, transformed);
  TraceRequest request{routine, transformed, dimension(), static_cast<int>(whole_shape().generated.size())};
  for (int i = 0; i < dimension(); ++i) {
    if (shape_.parameters[i].support == SupportKind::kInteger) request.integers.push_back(i);
  }
  return reader_->trace(bytes_.data(), request, tracer);
}

void LoadedModel::report_only(std::vector<int> rows) {
  const auto source = [this](Routine routine, bool transformed, Tracer& tracer) {
    TracedRoutine traced = trace(routine, transformed, tracer);
    return routine == Routine::kReport && !reported_rows_.empty() ? with_outputs(std::move(traced), reported_rows_)
                                                                  : traced;
  };
  traced_ = std::make_unique<TracedModel>(source, dimension(), tracing_bytes_);
  if (rows.empty()) return;
  whole_shape_ = shape_;
  const auto place_of = [&](int row) { return static_cast<int>(std::ranges::lower_bound(rows, row) - rows.begin()); };
  std::erase_if(shape_.generated,
                [&](const ReportedShape& each) { return !std::ranges::binary_search(rows, each.row); });
  for (ParameterShape& each : shape_.parameters) each.row = place_of(each.row);
  for (ReportedShape& each : shape_.generated) each.row = place_of(each.row);
  reported_rows_ = std::move(rows);
}

std::vector<int> LoadedModel::parameter_rows() const {
  std::vector<int> rows(stan_ ? stan_->parameter_rows() : dimension());
  for (int i = 0; i < std::ssize(rows); ++i) rows[i] = stan_ ? i : whole_shape().parameters[i].row;
  return rows;
}

TracedModel LoadedModel::report_from_parameters(const std::vector<int>& rows) const {
  const auto source = [this, rows](Routine, bool, Tracer& tracer) {
    return with_outputs(stan_ ? stan_->trace_from_parameters() : trace(Routine::kReport, false, tracer), rows);
  };
  return {source, static_cast<int>(parameter_rows().size()), tracing_bytes_};
}

void LoadedModel::load_stan(const SampleSettings& settings, uint64_t seed) {
  // A larger graph would take minutes to make.
  constexpr double kMostTracingBytes = 0x1p33;
  if (!tracing_is_capped_) tracing_bytes_ = std::min(tracing_bytes_, kMostTracingBytes);
  stan_->bind(data_, settings, seed);
  data_.account_for_unread();
  shape_ = stan_->shape();
  report_only({});
}

std::vector<Warning> LoadedModel::notes() const {
  std::vector<Warning> all = stan_ ? stan_->notes() : std::vector<Warning>();
  all.insert(all.end(), data_.notes().begin(), data_.notes().end());
  return all;
}

std::string LoadedModel::too_large_to_trace() const {
  const char* limit = tracing_is_capped_ ? "`max_memory` allows" : (stan_ ? "tracing may take" : "this machine has");
  return fmt::format("{} {} needs more memory than the {} that {}; use less data{}",
                     stan_ ? "unrolled," : "the gradient of", name_, format_bytes(tracing_bytes_), limit,
                     stan_ ? "" : ", write `gradient` by hand, or use `sampler` random-walk");
}

std::vector<double> LoadedModel::first_outside(const std::vector<double>& values) const {
  if (stan_) return evaluate(*traced_->program(Routine::kFirstOutside, true, kCpuLayout), values);
  return reader_->first_outside(bytes_.data(), values, dimension());
}

void LoadedModel::try_out(const MemoryLimit& memory) {
  reader_ = nullptr;
  for (const ModelCode* code : file_ ? std::vector{&file_->source()} : linked_codes(name_)) {
    if (code->read != nullptr && (reader_ == nullptr || code->check != nullptr)) reader_ = code;
  }
  require(reader_ != nullptr, name_ + " was compiled only by nvcc; add it to the program with myriad_add_model");
  if (reader_->check == nullptr) return;
  trial_ = try_model(name_, *reader_, memory, [this] {
    read();
    reader_->check(bytes_.data(), shape_);
  });
}

void LoadedModel::read() {
  bytes_.resize(divide_up(static_cast<int64_t>(reader_->size), sizeof(uint64_t)));
  reader_->read(bytes_.data(), data_);
  data_.account_for_unread();
  try {
    reader_->describe(bytes_.data(), shape_);
  } catch (const InputError& error) {
    throw InputError(name_ + ": " + error.what());
  }
  validate_shape();
}

std::vector<double> LoadedModel::densities(const std::vector<double>& positions, bool transformed) const {
  constexpr int64_t kPointsPerQuestion = 16;
  if (stan_)
    return evaluate(*traced_->program(transformed ? Routine::kFreeDensity : Routine::kDensity, transformed, kCpuLayout),
                    positions);
  std::vector<double> all;
  for (auto first = positions.begin(); first != positions.end();) {
    stop_if_asked();
    const auto end = first + std::min<int64_t>(kPointsPerQuestion * dimension(), positions.end() - first);
    const std::vector<double> some = reader_->densities(bytes_.data(), {first, end}, dimension(), transformed);
    all.insert(all.end(), some.begin(), some.end());
    first = end;
  }
  return all;
}

bool LoadedModel::fails_to_factorise(const std::vector<double>& positions, bool transformed) const {
  constexpr double kFewestSpacings = 200;
  if (stan_ || reader_->watch == nullptr) return false;
  TrialLog log{{.in_host = true, .least_pivot = kFewestSpacings * (single_ ? FLT_EPSILON : DBL_EPSILON)},
               {INT64_MAX, INT64_MAX},
               false};
  const auto unwatch = [this](CheckLog*) { reader_->watch(nullptr); };
  const std::unique_ptr<CheckLog, decltype(unwatch)> watched(&log, unwatch);
  reader_->watch(&log);
  static_cast<void>(densities(positions, transformed));
  return log.lost_pivot;
}

std::string LoadedModel::factorisation_advice() const {
  return fmt::format(
      "a Cholesky factorisation failed, as its matrix is singular or not positive definite: add jitter, as in "
      "add_diag(covariance, {}",
      single_ ? "1e-4), or use f64" : "1e-8)");
}

bool LoadedModel::can_compile_for(BackendKind backend) {
  return !(backend == BackendKind::kCuda ? cuda_compiler(0, {}) : cpu_compiler("baseline", {})).version.empty();
}

void LoadedModel::validate_shape() const {
  require_range("the number of parameters of " + name_, std::ssize(shape_.parameters), 1, kMaxParameters);
  require_range("the number of Gibbs updates of " + name_, std::ssize(shape_.updates), 0, kMaxUpdates);
  require(shape_.fixed_size == 0 || shape_.fixed_size == dimension(),
          fmt::format("{}: Parameters holds {} numbers, but declare lists {}; if one is derived, give it a first value "
                      "there, as in Real ratio = 0;",
                      name_, shape_.fixed_size, dimension()));
  require(std::ranges::is_sorted(shape_.parameters, {}, &ParameterShape::latent),
          name_ + ": latent parameters must be declared last");
  std::set<std::string> names;
  const auto require_new = [&](const std::string& name) {
    if (!names.insert(name).second) throw InputError(fmt::format("{} has two variables named {}", name_, name));
  };
  for (const ParameterShape& parameter : shape_.parameters) {
    require_new(parameter.name);
    if (parameter.lower > parameter.upper ||
        (parameter.lower == parameter.upper && parameter.support != SupportKind::kInteger)) {
      throw InputError(fmt::format("{}: the bounds of {}, {} and {}, leave no room", name_, parameter.name,
                                   parameter.lower, parameter.upper));
    }
  }
  for (const ReportedShape& reported : shape_.generated) require_new(reported.name);
}

DrawLayout LoadedModel::layout() const {
  return {static_cast<int>(std::ranges::count(shape_.parameters, false, &ParameterShape::latent)),
          static_cast<int>(shape_.generated.size()),
          !std::ranges::is_sorted(shape_.parameters, {}, &ParameterShape::row)};
}

PlacedModel LoadedModel::place(Backend& backend, bool forward_mode) const {
  const Device device = backend.device();
  PlacedModel placed{{}, bytes_, {}, {}};
  const ModelCode* code = nullptr;
  if (!file_) {
    code = code_for(linked_codes(name_), device);
  } else if (device.backend == BackendKind::kCuda) {
    placed.kernels = load_cuda_model(file_->gpu_binary(device.capability, forward_mode), single_);
    code = placed.kernels.get();
  } else {
    code = file_->cpu_kernels(device.name, forward_mode);
  }
  require(code != nullptr,
          fmt::format("{} was not compiled for {}; add it to the program with myriad_add_model", name_, device.name));
  if (device.backend == BackendKind::kCuda) {
    const RelocatableModel relocatable(*reader_, given_, data_.bytes());
    placed.arrays = Buffer<std::byte>(backend, std::ssize(relocatable.arrays()));
    placed.arrays.upload(relocatable.arrays());
    placed.bytes = relocatable.pointing_at(placed.arrays.data());
  }
  placed.program = {code, placed.bytes.data(), single_, shape_.fixed_size > 0, shape_.gibbs_threads};
  return placed;
}

}  // namespace myriad::detail
