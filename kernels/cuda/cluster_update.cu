// One thread to 64 sites, and one launch to each phase of a cluster update.
#include "kernels/cuda/launches.hpp"
#include "kernels/cuda/thread_index.cuh"

namespace myriad::detail::cuda {

constexpr int kClusterBlock = 128;

template <ClusterPhase Phase>
__global__ void __launch_bounds__(kClusterBlock)
    update_clusters(const RowLattice lattice, const ClusterUpdate update, int64_t step) {
  const auto chain = static_cast<uint32_t>(thread_in_grid() / lattice.words());
  const auto word = static_cast<uint32_t>(thread_in_grid() % lattice.words());
  if (chain < lattice.chains.count) ClusterWord<SharedMemory>(lattice, update, chain, word, step).run(Phase);
}

void sweep(cudaStream_t stream, const RowLattice& lattice, const ClusterUpdate& update, const Sweeps& steps) {
  using enum ClusterPhase;
  const unsigned blocks = blocks_for(int64_t{lattice.words()} * lattice.chains.count, kClusterBlock);
  for (int64_t i = 0; i < steps.count; ++i) {
    const auto launch = [&](auto* kernel) {
      kernel<<<blocks, kClusterBlock, 0, stream>>>(lattice, update, steps.first + i);
      check(cudaGetLastError(), "updating clusters");
    };
    launch(update_clusters<kBond>);
    launch(update_clusters<kJoin>);
    if (update.fields != nullptr) launch(update_clusters<kWeigh>);
    launch(update_clusters<kFlip>);
    sweep(stream, lattice, steps.within_step(i, update.gibbs_sweeps), HaloExchange());
  }
}

}  // namespace myriad::detail::cuda
