// The ways to update a lattice. Each is one file that defines an UpdateKind, and one name in the list below.
#pragma once

#include <array>
#include <functional>

#include "host/ising/storage.hpp"
#include "host/run/plan.hpp"
#include "host/summary/verdict.hpp"

namespace myriad::detail {

/// Takes some steps. It owns whatever memory they need beside the spins.
using LatticeSteps = std::function<void(const Sweeps&)>;

struct UpdateKind {
  Update id;
  const char* name;
  const char* steps_name;  ///< for titles
  bool local;              ///< a spin reads only its neighbours, so chains may be packed and lattices cut into slabs
  double cost;             ///< of a step, roughly, in Gibbs sweeps
  int64_t most_sites, most_steps;
  Remedies remedies;

  /// `chains` is the user's choice, if any.
  PlanDefaults (*defaults)(int64_t sites, std::optional<int64_t> chains);
  /// For each chain, beside its spins.
  double (*bytes)(const Grid& grid, const IsingModel& model);
  LatticeSteps (*prepare)(Backend& backend, SpinStorage& spins, const IsingModel& model, double beta);
};

extern const UpdateKind kGibbsUpdate, kClusterUpdate;
inline constexpr std::array kUpdates{&kGibbsUpdate, &kClusterUpdate};

/// Lattices up to this size run many chains by default.
inline constexpr int64_t kSmallLatticeSites = 1024;

inline int64_t default_chains(int64_t sites, int64_t on_small_lattices) {
  constexpr int64_t kMostSitesForSeveral = int64_t{1} << 22;
  if (sites <= kSmallLatticeSites) return on_small_lattices;
  return sites <= kMostSitesForSeveral ? 4 : 1;
}

/// The steps that take about `updates` spin updates in all, in whole thousands from 2000 to `most`.
inline int64_t default_steps(int64_t updates, int64_t sites, int64_t chains, int64_t most) {
  return std::clamp<int64_t>(updates / sites / std::clamp<int64_t>(chains, 1, kMaxChains) / 1000 * 1000, 2000, most);
}

}  // namespace myriad::detail
