#include "host/model/findings.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>

namespace myriad::detail {
namespace {

/// Above this share of divergent paths, estimates are in doubt.
constexpr double kDivergenceLimit = 1e-3;

void check_acceptance(Entry& entry, const Method& method, double rate) {
  const bool walk = method.sampler == Sampler::kRandomWalk && method.mode != Mode::kModelProposal;
  std::string advice;
  if (walk && (rate < 0.12 || rate > 0.65)) {
    const char* remedy = method.adapts ? "raise --warmup" : "drop --scale to let warm-up choose";
    advice = fmt::format("well outside 0.2 to 0.5: the steps are too {}; {}", rate < 0.12 ? "long" : "short",
                         method.mode == Mode::kBetaWalk ? "a larger k in beta-walk(k) shortens them" : remedy);
  } else if (!walk && rate < 0.05) {
    advice = "so the chains seldom move; choose a proposal closer to the target, or smaller steps";
  }
  if (!advice.empty())
    entry.warnings.push_back({"acceptance", "", fmt::format("acceptance is {:.2g}, {}", rate, advice)});
}

}  // namespace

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
    if (method.sampler == Sampler::kGibbs) entry.acceptance_by_update.push_back({shape.updates[i], rate});
  }
  entry.acceptance = tried > 0 ? accepted / tried : 1;
  check_acceptance(entry, method, *entry.acceptance);
  if (const double invalid = counts[rows.invalid()]; invalid > 0) {
    entry.warnings.push_back(
        {"nan_density", "",
         fmt::format("the log density was NaN or +infinity at {:.0f} of {:.0f} proposals, which were rejected; "
                     "check the model's bounds and formulas",
                     invalid, tried)});
  }
  if (method.sampler != Sampler::kHmc) return;
  const double divergent = counts[rows.divergent()];
  entry.divergences = static_cast<int64_t>(divergent);
  if (divergent == 0) return;
  const bool many = divergent > kDivergenceLimit * tried;
  entry.warnings.push_back(
      {"divergences", "",
       fmt::format("{:.0f} of {:.0f} paths diverged{}; reparameterise the model, or compare with another sampler",
                   divergent, tried, many ? ", so part of the posterior may be missed" : ""),
       many});
}

void check_float_spacing(Entry& entry) {
  constexpr double kFewestSpacings = 100;
  for (const Variable& variable : entry.variables) {
    const double spacing = std::abs(variable.mean) * std::numeric_limits<float>::epsilon();
    if (variable.latent || !(variable.sd < kFewestSpacings * spacing)) continue;
    entry.warnings.push_back(
        {"float_spacing", variable.name,
         fmt::format("its sd of {:.2g} is near the spacing of floats there, {:.2g}; use --precision f64", variable.sd,
                     spacing),
         true});
  }
}

}  // namespace myriad::detail
