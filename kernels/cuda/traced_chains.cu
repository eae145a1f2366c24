// Chains whose density is a traced program. No model is compiled into these kernels.
#include "kernels/cuda/launches.hpp"
#include "myriad/detail/samplers/run_chain.hpp"

namespace myriad::detail::cuda {

struct NoModel {
  static constexpr Tracing kTracing = Tracing::kAlways;
  static constexpr bool kSumsOwnDraws = false;
};

/// A block is the crew of one chain after another; or where a crew is one thread, a tile of chains.
template <class T, class Kernel>
__global__ void __launch_bounds__(kLargestCrew) advance_traced_chains(const __grid_constant__ ChainLaunch launch) {
  const bool shared = launch.traced.crew > 1;
  const int64_t place = shared ? blockIdx.x : int64_t{blockIdx.x} * kChainTile + threadIdx.x;
  const int64_t rows = int64_t{launch.rows.dimension} * kArraysOf<Kernel> + launch.traced.slots;
  const Workspace<T, kArraysOf<Kernel>> work(
      static_cast<Lanes<T>*>(launch.scratch) + (shared ? place : place / 32 * 32) * rows, shared ? 1 : 32,
      shared ? 0 : threadIdx.x % 32);
  const Crew crew{shared ? static_cast<int>(threadIdx.x) : 0, launch.traced.crew};
  const Kernel* kernel = std::get_if<Kernel>(&launch.kernel);
  MYRIAD_NO_UNROLL
  for (int64_t chain = place; kernel != nullptr && chain < launch.chains; chain += shared ? gridDim.x : launch.chains) {
    DrawBlock<double> draws = launch.draws;
    if (draws.values != nullptr) draws.values += chain;
    const Pack<T> pack(launch, chain, draws, crew);
    run_chain(*kernel, Chain<Kernel, T, NoModel, 0>{pack, NoModel{}, nullptr, work});
  }
}

bool is_traced(const ChainLaunch& launch) {
  if (std::holds_alternative<HamiltonianKernel>(launch.kernel)) return launch.traced.both.batches != nullptr;
  const auto* hastings = std::get_if<HastingsKernel>(&launch.kernel);
  const bool walks = std::holds_alternative<WalkKernel>(launch.kernel) || (hastings && !hastings->asks_the_model());
  return walks && launch.traced.density.batches != nullptr;
}

template <class Kernel>
const void* kernel_for(bool single) {
  return reinterpret_cast<const void*>(single ? advance_traced_chains<float, Kernel>
                                              : advance_traced_chains<double, Kernel>);
}

const void* traced_kernel(const AnyKernel& kernel, bool single) {
  if (std::holds_alternative<WalkKernel>(kernel)) return kernel_for<WalkKernel>(single);
  return std::holds_alternative<HastingsKernel>(kernel) ? kernel_for<HastingsKernel>(single)
                                                        : kernel_for<HamiltonianKernel>(single);
}

}  // namespace myriad::detail::cuda
