#include "host/sample/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/draws/series.hpp"
#include "host/files/text.hpp"
#include "host/summary/limits.hpp"

namespace myriad::detail {
namespace {

/// Above this share of proposals with an undefined density, part of the posterior is probably cut off.
constexpr double kInvalidLimit = 0.01;

/// One warning takes the place of those on each variable.
void report_stall(Entry& entry, const Method& method, bool explained) {
  std::erase_if(entry.warnings,
                [](const Warning& warning) { return !warning.variable.empty() && warning.code != codes::kTruncated; });
  const char* remedy = "the proposals miss the posterior; drop --scale or --proposal to let warm-up choose";
  if (method.adapts)
    remedy = "warm-up found no step that is short enough; raise --warmup, or give --init nearer the posterior";
  entry.warnings.push_back(
      {codes::kStuckChains, "", std::string("no chain moved") + (explained ? "" : std::string(": ") + remedy), true});
}

void check_acceptance(Entry& entry, const Method& method, double rate) {
  const bool walk = !method.step_remedy.empty();
  std::string advice;
  if (walk && (rate < 0.12 || rate > 0.65)) {
    advice = fmt::format("well outside 0.2 to 0.5: the steps are too {}; {}", rate < 0.12 ? "long" : "short",
                         method.step_remedy);
  } else if (!walk && rate < 0.05) {
    advice = "so the chains seldom move; choose a proposal closer to the target, or smaller steps";
  }
  if (!advice.empty())
    entry.warnings.push_back({codes::kAcceptance, "", fmt::format("acceptance is {:.2g}, {}", rate, advice)});
}

/// Ends a piece of advice. Only parameters that have no bound are named.
std::string advice_on_bounds(const ModelShape& shape) {
  std::vector<std::string> names;
  for (const ParameterShape& parameter : shape.parameters) {
    if (parameter.latent || !std::isinf(parameter.lower) || !std::isinf(parameter.upper)) continue;
    const std::string name = parameter.name.substr(0, parameter.name.find('['));
    if (names.empty() || names.back() != name) names.push_back(name);
  }
  return names.empty() ? "" : ", and declare any bounds of " + list_names(names);
}

}  // namespace

Remedies remedies_for(const Method& method) {
  Remedies remedies{"run longer",
                    "sample each mode from its own --init, or change the model so that it has one, as by ordering a "
                    "mixture's parts"};
  if (!method.adapts && method.follows_density && method.proposal != "model")
    remedies.slow += ", or drop --scale or --proposal to let warm-up choose";
  if (method.suggests_hmc) {
    remedies.slow += ", or use --sampler hmc";
    remedies.apart += "; if it has one already, try --sampler hmc";
  }
  return remedies;
}

void replace_advice(Entry& entry, std::initializer_list<WarningCode> which, const std::string& advice) {
  for (Warning& warning : entry.warnings) {
    if (std::ranges::any_of(which, [&](WarningCode code) { return warning.code == code; }))
      warning.message = warning.message.substr(0, warning.message.find("; ")) + "; " + advice;
  }
}

void add_counts(Entry& entry, const Chains& chains, const Method& method, const ModelShape& shape) {
  const StateRows& rows = chains.rows();
  const std::vector<double> counts = chains.counts();
  double accepted = 0;
  double tried = 0;
  for (int i = 0; i < rows.updates; ++i) {
    accepted += counts[rows.accepted(i)];
    tried += counts[rows.tried(i)];
    // A draw from a full conditional is always accepted.
    const double rate = counts[rows.tried(i)] > 0 ? counts[rows.accepted(i)] / counts[rows.tried(i)] : 1;
    if (!method.updates.empty()) entry.acceptance_by_update.push_back({method.updates[i], rate});
  }
  entry.acceptance = tried > 0 ? accepted / tried : 1;
  const double invalid = counts[rows.invalid()];
  // A path that a Stan program rejects is reported with its line, and not again as a divergence.
  const double divergent = std::max(0.0, counts[rows.divergent()] - (rows.keeps_rejected ? invalid : 0));
  if (invalid > 0) {
    entry.warnings.push_back(
        {codes::kNanDensity, "",
         fmt::format("the log density was undefined or +infinity at {:.0f} of {:.0f} proposals, which were rejected; "
                     "check that the model's formulas hold over each parameter's whole range{}",
                     invalid, tried, advice_on_bounds(shape)),
         invalid > kInvalidLimit * tried});
  }
  if (method.counts_divergences) entry.divergences = static_cast<int64_t>(divergent);
  if (too_many_divergences(divergent, tried)) {
    entry.warnings.push_back(
        {codes::kDivergences, "",
         fmt::format("{:.0f} of {:.0f} paths diverged, so part of the posterior may be missed; {}", divergent, tried,
                     method.adapts ? "reparameterise the model, as by writing a hierarchy in its non-centred form" +
                                         advice_on_bounds(shape)
                                   : "lower --scale, or drop it"),
         true});
  }
  if (method.follows_density && accepted == 0) {
    report_stall(entry, method, 2 * (invalid + divergent) > tried);
  } else if (2 * invalid < tried) {
    check_acceptance(entry, method, *entry.acceptance);
  }
}

/// Between steps the energy changes by the difference of two independent kinetic energies, whose variance is the
/// dimension. So the usual estimate (Betancourt 2016) needs no consecutive draws.
void judge_energy(Entry& entry, const Draws& records, int dimension) {
  constexpr size_t kEnergy = 2;
  // Fewer say little of a variance, and chains that disagree have a warning already.
  constexpr int64_t kFewestDraws = 100;
  if (records.length < 2 || records.chains * records.length < kFewestDraws) return;
  double variance = 0;
  for (int64_t chain = 0; chain < records.chains; ++chain) variance += variance_of(records.chain(kEnergy, chain));
  entry.e_bfmi = dimension * static_cast<double>(records.chains) / variance;
  if (!(*entry.e_bfmi < kLeastBfmi)) return;
  entry.warnings.push_back(
      {codes::kLowBfmi, "",
       fmt::format("E-BFMI is {:.2f}, below {}: a new momentum changes the energy too little to reach the tails; "
                   "write a hierarchy in its non-centred form, or give heavy tails a firmer prior",
                   *entry.e_bfmi, kLeastBfmi),
       true});
}

}  // namespace myriad::detail
