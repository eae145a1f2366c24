#include "host/model/stan_model.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"
#include "host/files/file.hpp"
#include "host/files/text.hpp"
#include "host/stan/check/compile.hpp"
#include "host/stan/run/posterior.hpp"

namespace myriad::detail {
namespace {

class StanData final : public stan::DataFields {
 public:
  explicit StanData(ModelData& data) : data_(data) {}

  std::span<const double> read(const std::string& name, const stan::Sizes& sizes) override {
    return data_.with_shape(name, {sizes.begin(), sizes.end()});
  }
  void require_no_field(const std::string& name) override { data_.require_no_field(name); }
  [[nodiscard]] std::string origin(const std::string& name, int element) const override {
    const std::string found = data_.origin(name, element);
    return found.empty() ? "the data" : found;
  }
  void infer_size(const std::string& size, const std::string& name, int axis, int rank) override {
    data_.infer_size(size, name, axis, rank);
  }
  void expect(const std::string& name) override { data_.reserve(name); }
  void take_indices(const stan::IndexGroup& group) override {
    data_.take_indices(group.names, {{}, group.size, group.limit, group.certain});
  }

 private:
  ModelData& data_;
};

std::string read_included(const SampleSettings& settings, const std::string& name) {
  namespace fs = std::filesystem;
  if (const auto given = settings.stan_includes.find(name); given != settings.stan_includes.end()) return given->second;
  std::vector<std::string> folders = settings.include_paths;
  const std::string own = fs::path(settings.model).parent_path().string();
  folders.insert(folders.begin(), own.empty() ? "." : own);
  for (const std::string& folder : folders) {
    // Programs that R packages hold begin such names with a slash.
    for (const fs::path& path : {fs::path(folder) / name, fs::path(folder) / fs::path(name).relative_path()}) {
      std::error_code error;
      if (fs::is_regular_file(path, error)) return decode_text(read_bytes(path.string()), path.string());
    }
  }
  throw InputError(fmt::format("there is no file {} in {}; name its folder with `include_paths`", quote(name),
                               fmt::join(folders, " or ")));
}

bool has_print(const stan::Statement& statement) {
  return statement.kind == stan::Statement::Kind::kPrint || std::ranges::any_of(statement.body, has_print);
}

/// A program's words must not command the terminal, nor fill it.
std::string harmless(std::string text) {
  constexpr size_t kLongest = 2000;
  std::ranges::replace_if(text, [](unsigned char c) { return c < 0x20 || c == 0x7F; }, ' ');
  return text.size() > kLongest ? text.substr(0, kLongest) + " ..." : text;
}

stan::Printer printer_to(const Notice& notice) {
  constexpr int kMostLines = 1000;
  if (!notice) return {};
  return [&notice, lines = std::make_shared<int>(0)](const std::string& text) {
    if (++*lines <= kMostLines) notice(harmless(text));
    if (*lines == kMostLines + 1) notice("further lines are not printed");
  };
}

std::optional<Explanation> in_words(const stan::Sources& sources, const std::optional<stan::Failure>& failure) {
  if (!failure) return std::nullopt;
  const std::string message = harmless(failure->message);
  return Explanation{fmt::format("{}, line {}", sources.files[failure->where.file].name, failure->where.line), message,
                     sources.describe(failure->where, message), failure->kind >= stan::Failure::Kind::kFatal,
                     failure->kind == stan::Failure::Kind::kIntendedRejection};
}

}  // namespace

bool names_a_stan_program(const std::string& model) { return extension_of(model) == ".stan"; }

StanModel::StanModel(const SampleSettings& settings) {
  const std::string text =
      decode_text(settings.stan.empty() ? read_bytes(settings.model) : settings.stan, settings.model);
  program_ =
      stan::compile({settings.model, text}, [&](const std::string& name) { return read_included(settings, name); });
  if (!program_->old_spellings.empty()) notes_.push_back({codes::kOldSpelling, "", program_->old_spellings});
  for (const stan::UserFunction& function : program_->functions)
    prints_ = prints_ || (function.body && has_print(*function.body));
  for (const stan::Block block : {stan::Block::kTransformedParameters, stan::Block::kModel, stan::Block::kGenerated})
    prints_ = prints_ || std::ranges::any_of(program_->block(block), has_print);
}

StanModel::~StanModel() = default;

void StanModel::bind(ModelData& data, const SampleSettings& settings, uint64_t seed) {
  StanData fields(data);
  posterior_ = std::make_unique<stan::Posterior>(*program_, fields, seed, settings.precision == Precision::kF32,
                                                 printer_to(settings.on_notice));
  require(!posterior_->has_unit_vector() || (settings.transform && settings.evidence == Evidence::kNone),
          "a unit_vector has no density of its own, so `no_transform` and `evidence` are not supported with one");
}

void StanModel::store_text(SampleSettings& settings) const {
  const std::vector<stan::SourceFile>& files = program_->sources.files;
  settings.stan = files[0].text;
  for (size_t i = 1; i < files.size(); ++i) settings.stan_includes[files[i].name] = files[i].text;
}

std::map<std::string, std::vector<std::string>> StanModel::sizes() const { return stan::declared_sizes(*program_); }

const ModelShape& StanModel::shape() const { return posterior_->shape(); }

TracedRoutine StanModel::trace(Routine routine, bool transformed) const {
  return posterior_->trace(routine, transformed);
}

TracedRoutine StanModel::trace_from_parameters() const { return posterior_->trace_from_parameters(); }

int StanModel::parameter_rows() const { return posterior_->parameter_rows(); }

std::vector<DataMap> StanModel::checked_starts(std::vector<DataMap> starts) const {
  for (DataMap& start : starts) {
    for (const auto& [name, declared] : posterior_->parameter_fields()) {
      const auto found = start.find(name);
      if (found == start.end()) continue;
      const DataField given = found->second;
      const std::vector<int64_t> sizes(declared.sizes.begin(), declared.sizes.end());
      const bool is_member = !declared.element_names.empty();
      require(
          is_member ? std::ssize(given.values) == sizes[0] : has_shape(shape_of(given), sizes),
          fmt::format("`init`: {} must be {}, not {}", name, describe_shape(sizes), describe_shape(shape_of(given))));
      if (is_member || given.values.empty()) start.erase(found);
      for (size_t i = 0; i < declared.element_names.size(); ++i) start[declared.element_names[i]] = {{given.values[i]}};
      if (!declared.constrained) continue;
      declared.constrained->check(
          name, {declared.sizes, {given.values.begin(), given.values.end()}}, kRoundingInFiles,
          [](const TracedMask&, int, const auto& message) { throw InputError("`init`: " + message()); });
    }
    // Variables of no elements have no rows.
    std::erase_if(start, [](const auto& field) { return field.second.values.empty(); });
  }
  return starts;
}

bool StanModel::has_random_data() const { return posterior_->has_random_data(); }

std::optional<Explanation> StanModel::check_parameters(std::span<const double> draw) const {
  return in_words(program_->sources, posterior_->check_parameters(draw, kRoundingInFiles));
}

bool StanModel::may_be_fatal() const { return posterior_->may_be_fatal(); }

std::optional<Explanation> StanModel::explain(std::span<const double> position, bool transformed,
                                              bool with_generated) const {
  return in_words(program_->sources, posterior_->replay(position, transformed, with_generated));
}

void StanModel::print_at(std::span<const double> position, bool transformed, const Notice& notice) const {
  if (prints_ && notice) static_cast<void>(posterior_->replay(position, transformed, true, printer_to(notice)));
}

bool StanModel::generates_on_host() const { return posterior_->generates_on_host(); }

std::optional<Explanation> StanModel::generate(std::span<double> draw, uint64_t seed, int64_t chain,
                                               int64_t step) const {
  return in_words(program_->sources,
                  posterior_->generate(draw, {seed, Purpose::kGenerated, step, 0}, static_cast<uint32_t>(chain)));
}

}  // namespace myriad::detail
