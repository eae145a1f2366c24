#include "host/ising/defaults.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/validate.hpp"

namespace myriad::detail {
namespace {

/// Of the critical coupling. At weaker ones, Gibbs sweeps mix quickly on any lattice.
constexpr double kCorrelatedFrom = 0.8;
/// Within this share of the critical coupling, correlations reach ten sites or more, and Gibbs sweeps lose.
constexpr double kCriticalWindow = 0.05;
/// In beta |h|. A stronger field keeps correlations shorter than that.
constexpr double kWeakField = 0.005;
/// Larger lattices may need to be cut into slabs, or more memory than a user expects.
constexpr int64_t kMostSitesForClusters = int64_t{1} << 26;

/// Whether Gibbs sweeps would be slower, or would seldom or never reach states that matter.
bool clusters_win(const IsingModel& model, double beta) {
  // A state with a weight of exp(-30) shows in no run.
  constexpr double kNegligibleCost = 30;
  const double strength = beta * std::abs(model.coupling);
  const Grid grid = grid_of(model);
  if (strength < kCorrelatedFrom * critical_coupling(grid)) return false;
  const auto sites = static_cast<double>(grid.sites());
  const double field = std::accumulate(model.site_fields.begin(), model.site_fields.end(), model.field * sites);
  // What the field charges for reversing the whole lattice, and the bonds for a wall across it.
  const double reversal = 2 * beta * std::abs(model.coupling > 0 || !model.site_fields.empty() ? field : model.field);
  const double wall = 2 * strength * static_cast<double>(cross_section(grid));
  const bool symmetric =
      has_no_field(model) || (model.coupling < 0 && model.site_fields.empty() && grid.sites() % 2 == 0);
  const bool critical =
      std::abs(strength / critical_coupling(grid) - 1) < kCriticalWindow &&
      (has_no_field(model) || (model.site_fields.empty() && beta * std::abs(model.field) < kWeakField));
  return critical || (!symmetric && reversal < kNegligibleCost) || wall < kNegligibleCost;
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
  // A little short of the critical points, 0.4407 and 0.2217.
  const double ordered_from = critical_coupling(grid_of(settings.model)) > 0.4 ? 0.42 : 0.215;
  if (settings.start != Start::kAuto) return settings.start;
  return beta * std::abs(settings.model.coupling) >= ordered_from ? Start::kOrdered : Start::kRandom;
}

}  // namespace myriad::detail
