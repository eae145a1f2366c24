// The memory and constants of the cluster update for one temperature.
#pragma once

#include "host/ising/layout.hpp"

namespace myriad::detail {

class ClusterSteps {
 public:
  /// After each cluster update. They cost little beside it, and shorten the energy's autocorrelation.
  static constexpr int kGibbsSweeps = 4;

  ClusterSteps(Backend& backend, const RowLattice& lattice, const IsingModel& model, double beta);

  void run(const Sweeps& steps) const { backend_.sweep(lattice_, update_, steps); }

  /// For each chain, beside its spins.
  static double bytes(const Grid& grid, bool field);

 private:
  Backend& backend_;
  const RowLattice& lattice_;
  Buffer<uint64_t> bonds_;
  Buffer<uint32_t> labels_;
  Buffer<int64_t> fields_;
  ClusterUpdate update_;
};

}  // namespace myriad::detail
