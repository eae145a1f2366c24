#include "myriad/generate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "host/base/cancellation.hpp"
#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"
#include "host/diagnose/stan_header.hpp"
#include "host/files/draw_spool.hpp"
#include "host/files/text.hpp"
#include "host/generate/fit_file.hpp"
#include "host/run/plan.hpp"
#include "host/run/resources.hpp"
#include "host/sample/rejections.hpp"
#include "host/sample/sample_settings.hpp"
#include "host/sample/variable_choice.hpp"
#include "myriad/diagnose.hpp"

namespace myriad {
namespace detail {
namespace {

std::vector<std::span<const double>> find_parameters(const LoadedModel& model, const Draws& draws,
                                                     const std::vector<VariableInfo>& variables) {
  require(draws.chains > 0 && draws.length > 0, "there are no draws; give them with `from_files`");
  require(std::ssize(draws.values) == draws.chains * draws.length * std::ssize(draws.names),
          "the draws' values must number variables times chains times length");
  std::map<std::string, size_t> places;
  // Here x.1 is a tuple's member, and in Stan's files an element.
  std::set<std::string> own;
  for (const VariableInfo& variable : variables) own.insert(variable.name);
  for (size_t v = 0; v < draws.names.size(); ++v)
    places[own.contains(draws.names[v]) ? draws.names[v] : bracketed(draws.names[v])] = v;
  std::vector<std::span<const double>> parameters;
  for (const int row : model.parameter_rows()) {
    const auto found = places.find(variables[row].name);
    require(found != places.end(),
            fmt::format("the draws lack the parameter {}; they have {}", variables[row].name, list_names(draws.names)));
    parameters.push_back(draws.variable(found->second));
  }
  // New data that shorten a parameter would silently give its elements other meanings.
  std::map<std::string, int64_t> extra;
  for (const VariableInfo& variable : variables) {
    if (variable.is_parameter) --extra[container_of(variable.name)];
  }
  for (const auto& [name, place] : places) {
    if (const auto found = extra.find(container_of(name)); found != extra.end() && ++found->second > 0)
      throw InputError(fmt::format(
          "the draws have more elements of {} than the model has with these data{}", found->first,
          model.data().codings().empty() ? "" : "; if the fit had more labels, give its JSON result as `fit_file`"));
  }
  return parameters;
}

/// Files round their numbers, so a value may lie just beyond its bound.
void require_support(const LoadedModel& model, const std::vector<std::span<const double>>& parameters) {
  std::map<int, size_t> places;
  for (const int row : model.parameter_rows()) places.emplace(row, places.size());
  for (const ParameterShape& parameter : model.shape().parameters) {
    const double lower = parameter.lower - kRoundingInFiles * std::abs(parameter.lower);
    const double upper = parameter.upper + kRoundingInFiles * std::abs(parameter.upper);
    for (const double value : parameters[places[parameter.row]]) {
      if (std::isfinite(value) && !(value < lower) && !(value > upper)) continue;
      throw InputError(fmt::format("a draw of {} is {}, which its declaration does not allow", parameter.name, value));
    }
  }
  // The evaluator is slow, and draws of another program break its constraints nearly everywhere.
  constexpr size_t kMostChecked = 32;
  const size_t count = model.stan() == nullptr || parameters.empty() ? 0 : parameters[0].size();
  std::vector<double> draw(parameters.size());
  for (size_t at = 0; at < count; at += std::max<size_t>(1, count / kMostChecked)) {
    std::ranges::transform(parameters, draw.begin(), [&](std::span<const double> values) { return values[at]; });
    if (const std::optional<Explanation> why = model.stan()->check_parameters(draw))
      throw InputError(fmt::format("a draw does not meet its declaration at {}: {}", why->place, why->message));
  }
}

void write_draws(const std::string& path, const Draws& draws, std::vector<Warning>& notes) {
  DrawSpool spool(path, draws.chains, draws.names, 0, false);
  std::vector<double> one(draws.names.size() * draws.chains);
  for (int64_t draw = 0; draw < draws.length; ++draw) {
    for (size_t i = 0; i < one.size(); ++i) one[i] = draws.values[i * draws.length + draw];
    spool.append(one, 1, draws.chains);
  }
  spool.finish(false, notes);
}

}  // namespace
}  // namespace detail

Result generate(const GenerateSettings& given) {
  using namespace detail;
  const Cancellable cancellable(given.interrupted);
  require(given.from_files.empty() || given.from.names.empty(), "give `from_files` or the draws themselves, not both");
  GenerateSettings shown;
  static_cast<ModelInputs&>(shown) = given;
  std::tie(shown.from_files, shown.variables, shown.draws_file) =
      std::tie(given.from_files, given.variables, given.draws_file);
  shown.fit_file = given.fit_file;
  RunSettings run;
  run.seed = given.seed;
  shown.seed = agreed_seed(run);
  std::vector<FileUse> others = given.other_files;
  for (const std::string& path : given.from_files) others.push_back({"`from_files`", path});
  FileClaims files = table_of(shown).claim_files(others);
  require_draws_file(given.draws_file);

  require(given.fit_file.empty() || (given.fit_codings.empty() && !given.fit_seed),
          "give `fit_file` or the fit itself, not both");
  const EarlierFit fit =
      given.fit_file.empty() ? EarlierFit{given.fit_codings, given.fit_seed} : read_fit_file(given.fit_file);
  const SampleSettings settings = as_sample_settings(shown);
  shown.model = settings.model;
  const LoadedModel model = [&]() -> LoadedModel {
    const ClaimedReads with_its_includes(files, "the model's file");
    return {settings, {}, false, &fit};
  }();
  const std::vector<VariableInfo> all = variables_of(model.shape(), false);
  const std::vector<bool> named = named_variables(all, given.variables);
  std::vector<int> rows;
  std::vector<VariableInfo> variables;
  for (int row = 0; row < std::ssize(all); ++row) {
    if (!named[row] || (given.variables.empty() && all[row].is_parameter)) continue;
    rows.push_back(row);
    variables.push_back(all[row]);
  }
  require(!rows.empty(), model.name() + " has no generated quantities");
  const DrawFiles read = given.from_files.empty() ? DrawFiles() : read_draws(given.from_files);
  const Draws& from = given.from_files.empty() ? given.from : read.draws;
  const std::vector<std::span<const double>> parameters = find_parameters(model, from, all);
  require_support(model, parameters);

  const OpenedBackend opened = open_backend({.backend = BackendKind::kCpu, .threads = given.threads});
  const Device device = opened.backend->device();
  // The draws, and the copies that their figures take.
  const double bytes = 24.0 * static_cast<double>(rows.size()) * static_cast<double>(from.chains * from.length);
  require(bytes <= static_cast<double>(device.memory),
          fmt::format("the generated draws need {}, and there are {}; choose some with `variables`",
                      format_bytes(bytes), format_bytes(static_cast<double>(device.memory))));
  std::vector<Warning> notes = model.notes();
  notes.insert(notes.end(), read.warnings.begin(), read.warnings.end());
  if (model.stan() != nullptr && model.stan()->has_random_data() && !fit.seed) {
    notes.push_back({codes::kRandomData, "",
                     "the transformed data draw random numbers, which are the fit's only with --fit or its --seed",
                     !given.seed});
  }
  Draws draws{{}, from.chains, from.length, from.spacing, std::vector<double>(rows.size() * from.chains * from.length)};
  std::vector<double*> outputs;
  for (const VariableInfo& variable : variables) {
    outputs.push_back(&draws.values[draws.names.size() * from.chains * from.length]);
    draws.names.push_back(variable.name);
  }
  Generator(model, rows)
      .run(parameters, outputs, {from.chains, from.length, *shown.seed, 1, 0, 1}, device.threads, notes);
  if (!given.draws_file.empty()) write_draws(given.draws_file, draws, notes);

  Result result{"generate",
                fmt::format("{} for {} chain{} of {} draws, seed {}", model.name(), from.chains,
                            from.chains == 1 ? "" : "s", from.length, *shown.seed),
                dump(table_of(shown).json()), device};
  Entry& entry =
      result.entries.emplace_back(summarise_generated(*opened.backend, draws, variables, SummarySettings().max_lag));
  entry.warnings.insert(entry.warnings.begin(), notes.begin(), notes.end());
  entry.kept = std::move(draws);
  if (model.stan() != nullptr) explain_missing_values(entry, model, parameters);
  describe_data(model, result);
  result.seconds = Cancellable::seconds();
  return result;
}

}  // namespace myriad
