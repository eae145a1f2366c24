#include "myriad/density.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/base/cancellation.hpp"
#include "host/base/validate.hpp"
#include "host/files/file.hpp"
#include "host/files/json.hpp"
#include "host/files/json_fields.hpp"
#include "host/files/text.hpp"
#include "host/model/loaded_model.hpp"
#include "host/sample/sample_settings.hpp"
#include "host/tracing/program_memory.hpp"

namespace myriad {
namespace detail {
namespace {

std::vector<std::vector<double>> read_points(const std::string& file) {
  const DataField field = parse_json_array(decode_text(read_bytes(file), file), file);
  require(field.shape.size() == 1 || field.shape.size() == 2,
          file + " must hold a list of points, such as [[0, 1], [2, 3]]");
  if (field.shape.size() == 1) return std::vector<std::vector<double>>(field.values.empty() ? 0 : 1, field.values);
  std::vector<std::vector<double>> points(field.shape[0]);
  auto next = field.values.begin();
  for (std::vector<double>& point : points) point.assign(next, next + field.shape[1]), next += field.shape[1];
  return points;
}

/// Only what the programs of a model allow.
template <class Work>
auto by_programs(const LoadedModel& model, const Work& work) {
  const std::string untraced = model.name() + " branches on a Real, so it cannot be traced, which this command needs";
  require(model.traced() != nullptr, untraced);
  try {
    return work(*model.traced());
  } catch (const BranchOnParameter&) {
    throw InputError(untraced);
  } catch (const GraphTooLarge&) {
    throw InputError(model.too_large_to_trace());
  }
}

std::vector<NamedValue> variables_at(const LoadedModel& model, const Program& report, const std::vector<double>& point,
                                     uint64_t seed) {
  std::vector<double> draw = evaluate(report, point, seed);
  if (model.stan() != nullptr && model.stan()->generates_on_host()) {
    const std::optional<Explanation> failure = model.stan()->generate(draw, seed, 0, 0);
    if (failure && failure->is_fatal) throw InputError(failure->in_full);
  }
  std::vector<NamedValue> variables(draw.size());
  for (const ParameterShape& each : model.shape().parameters) variables[each.row] = {each.name, draw[each.row]};
  for (const ReportedShape& each : model.shape().generated) variables[each.row] = {each.name, draw[each.row]};
  return variables;
}

}  // namespace
}  // namespace detail

std::vector<Warning> check_model(const ModelInputs& inputs) {
  using namespace detail;
  const Cancellable cancellable(inputs.interrupted);
  const SampleSettings settings = as_sample_settings(inputs);
  const bool has_data =
      !settings.data_file.empty() || !settings.data.empty() || settings.data_frame || !settings.unusable_data.empty();
  if (names_a_stan_program(settings.model) && !has_data) return StanModel(settings).notes();
  const LoadedModel model(settings, {}, false);
  if (model.stan() != nullptr) {
    by_programs(model, [](TracedModel& traced) {
      traced.density(true);
      return traced.measures(Routine::kReport, true);
    });
  }
  return model.notes();
}

std::vector<DensityPoint> evaluate_density(const DensitySettings& settings) {
  using namespace detail;
  const Cancellable cancellable(settings.interrupted);
  require(settings.points_file.empty() || settings.points.empty(),
          "give `points_file` or the points themselves, not both");
  const std::vector<std::vector<double>> points =
      settings.points_file.empty() ? settings.points : read_points(settings.points_file);
  const LoadedModel model(as_sample_settings(settings), {}, false);
  require((model.shape().density || model.stan() != nullptr) && !has_integers(model.shape()),
          model.name() + " has no log density over real numbers");
  return by_programs(model, [&](TracedModel& traced) {
    const std::shared_ptr<const Program> gradient = traced.program(Routine::kGradient, true, kCpuLayout);
    std::vector<DensityPoint> found;
    for (const std::vector<double>& point : points) {
      require(std::ssize(point) == model.dimension(),
              fmt::format("point {} has {} numbers, but {} has {} unconstrained parameters", found.size() + 1,
                          point.size(), model.name(), model.dimension()));
      std::vector<double> outputs = evaluate(*gradient, point);
      DensityPoint& here = found.emplace_back(DensityPoint{outputs.back(), {outputs.begin(), outputs.end() - 1}});
      if (settings.with_variables)
        here.variables = variables_at(model, *traced.program(Routine::kReport, true, kCpuLayout), point,
                                      settings.seed.value_or(0) + found.size() - 1);
      if (model.stan() == nullptr) continue;
      model.stan()->print_at(point, true, settings.on_notice);
      if (std::isfinite(here.log_density)) continue;
      here.gradient.assign(point.size(), kUndefined);
      const std::optional<Explanation> why = model.stan()->explain(point, true);
      if (why && why->is_fatal) throw InputError(why->in_full);
      if (why) here.reason = why->place + ": " + why->message;
      if (here.log_density > 0) here.log_density = kUndefined;
    }
    return found;
  });
}

std::string to_json(const std::vector<DensityPoint>& points) {
  using detail::Json;
  Json list = Json::array();
  for (const DensityPoint& point : points) {
    Json entry{{"log_density", point.log_density}, {"gradient", point.gradient}};
    if (!point.reason.empty()) entry["reason"] = point.reason;
    // An ordered object would search its keys at each insertion.
    for (const NamedValue& variable : point.variables) {
      if (&variable == point.variables.data()) entry["variables"] = Json::object();
      entry["variables"].get_ref<Json::object_t&>().emplace_back(variable.name, variable.value);
    }
    list.push_back(std::move(entry));
  }
  return detail::dump(Json{{"points", std::move(list)}}) + "\n";
}

}  // namespace myriad
