#pragma once

#include "kernels/backend.hpp"
#include "kernels/cpu/vector_kernels.hpp"

namespace myriad::detail {

/// Shares lattices in the row storage among threads: whole chains when they divide well, else bands of rows.
class RowSchedule {
 public:
  RowSchedule(const VectorKernels& kernels, int threads, const RowLattice& lattice, const HaloExchange& exchange)
      : kernels_(kernels), threads_(threads), lattice_(lattice), exchange_(exchange) {}

  void start(const LatticeStart& start) const;
  void sweep(const Sweeps& sweeps) const;
  void sweep(const ClusterUpdate& update, const Sweeps& steps) const;

 private:
  /// Chains `first` to `end`, on `threads` threads.
  struct Share {
    uint32_t first, end;
    int threads;
  };

  template <class Visit>
  void for_each_share(const Visit& visit) const;
  template <class Visit>
  void for_each_band(Share share, const Visit& visit) const;
  void sweep(Share share, const Sweeps& sweeps) const;
  void update(Share share, int colour, int64_t sweep, Tally* tallies) const;
  void flip_by_strips(Share share, const ClusterUpdate& update, int64_t step) const;
  /// As a GPU does. A field needs this, for its sums over clusters.
  void flip_by_words(Share share, const ClusterUpdate& update, int64_t step) const;
  void measure(Share share, Tally* tallies) const;
  void wrap(Share share, int plane) const;

  const VectorKernels& kernels_;
  int threads_;
  const RowLattice& lattice_;
  const HaloExchange& exchange_;
};

}  // namespace myriad::detail
