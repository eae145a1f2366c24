#include "myriad/diagnose.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "host/base/cancellation.hpp"
#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"
#include "host/diagnose/diagnose_settings.hpp"
#include "host/draws/draw_summary.hpp"
#include "host/draws/held_draws.hpp"
#include "host/draws/series.hpp"
#include "host/run/plan.hpp"
#include "host/run/resources.hpp"
#include "host/summary/verdict.hpp"

namespace myriad {
namespace detail {
namespace {

void drop_and_thin(Draws& draws, const DiagnoseSettings& settings) {
  require(draws.chains > 0 && draws.length > 0 && !draws.names.empty(), "there are no draws");
  require(std::ssize(draws.values) == draws.chains * draws.length * std::ssize(draws.names),
          "the draws' values must number variables times chains times length");
  require_range("the draws of one variable", draws.chains * draws.length, 1, INT32_MAX);
  require_range("`warmup`", settings.warmup, 0, draws.length - 1);
  require_range("`thin`", settings.thin, 1, draws.length - settings.warmup);
  if (settings.warmup == 0 && settings.thin == 1) return;
  size_t kept = 0;
  for (int64_t first = 0; first < std::ssize(draws.values); first += draws.length) {
    for (int64_t t = settings.warmup + settings.thin - 1; t < draws.length; t += settings.thin)
      draws.values[kept++] = draws.values[first + t];
  }
  draws.values.resize(kept);
  draws.length = (draws.length - settings.warmup) / settings.thin;
  draws.spacing *= settings.thin;
}

/// Ranks notice what means and variances miss, such as chains that differ in scale.
void judge_ranks(Entry& entry) {
  if (entry.superchains > 0) return;
  const double limit = rhat_limit(entry.chains, static_cast<double>(entry.variables.size()));
  for (const Variable& variable : entry.variables) {
    if (!(variable.rhat > limit) || variable.rhat_basic > limit) continue;
    entry.warnings.push_back(
        {codes::kNotConverged, variable.name,
         fmt::format(
             "rank-normalised R-hat is {:.3f}, above {:.3f}: the chains differ in their spread or tails; run longer",
             variable.rhat, limit),
         true});
  }
}

/// The correlation between each chain and the next, at the same iteration.
double neighbour_correlation(const Draws& draws, size_t variable) {
  double products = 0;
  double squares = variance_of(draws.chain(variable, 0));
  for (int64_t chain = 1; chain < draws.chains; ++chain) {
    products += covariance_of(draws.chain(variable, chain - 1), draws.chain(variable, chain));
    squares += variance_of(draws.chain(variable, chain));
  }
  return products / squares * static_cast<double>(draws.chains) / static_cast<double>(draws.chains - 1);
}

/// Every figure takes the chains to be independent. Those that drift together from their starts are judged elsewhere.
void judge_independence(Entry& entry, const Draws& draws) {
  constexpr double kLeastCorrelation = 0.05;
  constexpr double kStandardErrors = 6;
  if (draws.chains < 2 || draws.length < 2 || entry.superchains > 0) return;
  for (size_t v = 0; v < draws.names.size(); ++v) {
    const Variable& variable = entry.variables[v];
    const auto drifts = [&](const Warning& warning) {
      return warning.variable == variable.name && warning.convergence;
    };
    const double correlation = neighbour_correlation(draws, v);
    const double noise =
        std::sqrt(std::max(1.0, variable.tau) / static_cast<double>((draws.chains - 1) * (draws.length - 1)));
    if (!(correlation > std::max(kLeastCorrelation, kStandardErrors * noise))) continue;
    if (draws.chains <= draws.length && std::ranges::any_of(entry.warnings, drifts)) continue;
    entry.warnings.insert(
        entry.warnings.begin(),
        {codes::kCorrelatedChains, variable.name,
         fmt::format(
             "neighbouring chains have a correlation of {:.2f}, so the error bars are too small; they may be copies, "
             "share a seed, or be the steps of an array in another order (give --axes draw,chain,variable)",
             correlation),
         true});
  }
}

/// Multiplies each variable of extreme size by a power of two, so that squares neither vanish nor overflow. Returns
/// the exponents that undo it.
std::vector<int> bring_into_range(Draws& draws) {
  constexpr int kSafeExponent = 100;
  std::vector<int> exponents;
  for (size_t v = 0; v < draws.names.size(); ++v) {
    const std::span values(&draws.values[v * draws.chains * draws.length], draws.chains * draws.length);
    double largest = 0;
    for (const double value : values) largest = std::max(largest, std::abs(value));
    const int exponent = largest > 0 && std::isfinite(largest) ? std::ilogb(largest) : 0;
    exponents.push_back(std::abs(exponent) > kSafeExponent ? exponent : 0);
    for (size_t i = 0; exponents[v] != 0 && i < values.size(); ++i) values[i] = std::ldexp(values[i], -exponent);
  }
  return exponents;
}

void restore_range(Entry& entry, const std::vector<int>& exponents) {
  const size_t kept = entry.kept.chains * entry.kept.length;
  for (size_t v = 0; v < exponents.size(); ++v) {
    Variable& out = entry.variables[v];
    for (double* figure : {&out.mean, &out.sd, &out.mcse, &out.mean_low, &out.mean_high, &out.q2_5, &out.q50,
                           &out.q97_5, &out.hpd_low, &out.hpd_high, &out.mcse_mean}) {
      *figure = std::ldexp(*figure, exponents[v]);
    }
    for (double& value : std::span(entry.kept.values).subspan(v * kept, kept)) value = std::ldexp(value, exponents[v]);
  }
}

}  // namespace
}  // namespace detail

Result diagnose(DrawFiles files, const DiagnoseSettings& settings) {
  using namespace detail;
  const auto began = std::chrono::steady_clock::now();
  const Cancellable cancellable(settings.interrupted);
  Draws& draws = files.draws;
  drop_and_thin(draws, settings);
  validate_summary(settings, draws.chains, draws.length);
  const auto variables = static_cast<int>(draws.names.size());
  const RecorderShape shape = shape_for(draws, settings);
  OpenedBackend opened = open_backend(settings);
  const std::unique_ptr<Backend>& backend = opened.backend;
  files.warnings.insert(files.warnings.end(), opened.notes.begin(), opened.notes.end());
  require_memory(*backend, settings,
                 {{draws.length,
                   [&](int64_t length) {
                     return shape.bytes({}) + static_cast<double>(draws.chains * length) * (8.0 * variables + 100);
                   },
                   [](int64_t length) { return fmt::format("{} draws a chain (see `thin`)", length); }}});

  std::vector<VariableInfo> infos;
  for (int v = 0; v < variables; ++v) {
    const bool whole = std::ranges::all_of(draws.variable(v), [](double value) { return value == std::floor(value); });
    infos.push_back({.name = draws.names[v], .discrete = whole});
  }
  const std::vector<int> exponents = bring_into_range(draws);
  Entry entry = summarise_held_draws(*backend, draws, infos, settings);
  summarise_draws(entry, draws, *backend, int64_t{1} << 16, stop_if_asked);
  judge_ranks(entry);
  judge_independence(entry, draws);
  restore_range(entry, exponents);
  entry.warnings.insert(entry.warnings.begin(), files.warnings.begin(), files.warnings.end());

  Json json{{"files", files.paths}, {"chains", draws.chains}, {"draws", draws.length}};
  if (!files.axes.empty()) json["axes"] = files.axes;
  DiagnoseSettings shown = settings;
  json.update(table_of(shown).json());
  const std::string source =
      files.paths.empty()
          ? "Draws"
          : files.paths[0] + (files.paths.size() > 1 ? fmt::format(" and {} more", files.paths.size() - 1) : "");
  Result result{
      "diagnose",
      fmt::format("{}; {} chain{} of {} draws", source, draws.chains, draws.chains == 1 ? "" : "s", draws.length),
      dump(json), backend->device()};
  result.entries.push_back(std::move(entry));
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return result;
}

DrawFiles read_draws_until(const std::vector<std::string>& paths, const std::function<bool()>& interrupted) {
  const detail::Cancellable cancellable(interrupted);
  return read_draws(paths);
}

Result diagnose(Draws draws, const DiagnoseSettings& settings) {
  return diagnose(DrawFiles{std::move(draws), {}, {}}, settings);
}

}  // namespace myriad
