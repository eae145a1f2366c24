#include "host/ising/defaults.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/validate.hpp"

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

const UpdateKind& kind_of(Update update) {
  const auto* const found = std::ranges::find(kUpdates, update, &UpdateKind::id);
  require(found != kUpdates.end(), "`update` is none that this version knows");
  return **found;
}

Start resolve_start(const IsingSettings& settings, double beta) {
  // The critical point is at 0.4407.
  constexpr double kOrderedFrom = 0.42;
  if (settings.start != Start::kAuto) return settings.start;
  return beta * std::abs(settings.model.coupling) >= kOrderedFrom ? Start::kOrdered : Start::kRandom;
}

}  // namespace myriad::detail
