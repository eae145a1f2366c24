#include "host/ising/defaults.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/ising/physics.hpp"

namespace myriad::detail {
namespace {

/// In beta |J|. Above this temperature, Gibbs sweeps mix quickly on any lattice.
constexpr double kCorrelatedFrom = 0.35;
/// Larger lattices may need to be cut into slabs, or more memory than a user expects.
constexpr int64_t kMostSitesForClusters = int64_t{1} << 26;

/// Whether Gibbs sweeps would seldom or never reach states that matter.
bool clusters_win(const IsingModel& model, double beta) {
  // A state with a weight of exp(-30) shows in no run.
  constexpr double kNegligibleCost = 30;
  const double strength = beta * std::abs(model.coupling);
  if (strength < kCorrelatedFrom) return false;
  const auto sites = static_cast<double>(grid_of(model).sites());
  const double field = std::accumulate(model.site_fields.begin(), model.site_fields.end(), model.field * sites);
  // What the field charges for reversing the whole lattice, and the bonds for a wall across it.
  const double reversal = 2 * beta * std::abs(model.coupling > 0 || !model.site_fields.empty() ? field : model.field);
  const double wall = 2 * strength * static_cast<double>(std::min(model.rows, model.columns));
  const bool symmetric =
      has_no_field(model) || (model.coupling < 0 && model.site_fields.empty() && model.rows * model.columns % 2 == 0);
  return (!symmetric && reversal < kNegligibleCost) || wall < kNegligibleCost;
}

}  // namespace

Update resolve_update(const IsingSettings& settings) {
  if (settings.update != Update::kAuto) return settings.update;
  if (settings.sweeps || grid_of(settings.model).sites() > kMostSitesForClusters) return Update::kGibbs;
  const bool wins =
      std::ranges::any_of(settings.betas, [&](double beta) { return clusters_win(settings.model, beta); });
  return wins ? Update::kCluster : Update::kGibbs;
}

const char* name_of(Update update) { return update == Update::kCluster ? "cluster" : "gibbs"; }

/// About a second of a laptop's work on lattices up to a million sites, or a few with clusters.
PlanDefaults ising_defaults(const IsingSettings& settings) {
  const int64_t sites = settings.model.rows * settings.model.columns;
  const bool cluster = settings.update == Update::kCluster;
  int64_t chains = sites <= (int64_t{1} << 22) ? 4 : 1;
  if (sites <= 1024) chains = cluster ? 64 : 256;
  const int64_t used = std::clamp<int64_t>(settings.chains.value_or(chains), 1, kMaxChains);
  if (cluster) {
    const int64_t steps =
        std::clamp<int64_t>((int64_t{1} << 27) / sites / used / 1000, 2, sites <= 1024 ? 4 : 20) * 1000;
    return {chains, 250, steps, "--sweeps"};
  }
  const int64_t sweeps =
      std::clamp<int64_t>((int64_t{1} << 31) / sites / used / 1000, 2, sites <= 1024 ? 20 : 100) * 1000;
  return {chains, sweeps / 4, sweeps, "--sweeps"};
}

Start resolve_start(const IsingSettings& settings, double beta) {
  // The critical point is at 0.4407.
  constexpr double kOrderedFrom = 0.42;
  if (settings.start != Start::kAuto) return settings.start;
  return beta * std::abs(settings.model.coupling) >= kOrderedFrom ? Start::kOrdered : Start::kRandom;
}

}  // namespace myriad::detail
