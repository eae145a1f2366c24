// One CUDA thread to a chain, and many steps to a launch.
#pragma once

#include "myriad/detail/bound_model.hpp"
#include "myriad/detail/samplers/run_chain.hpp"

namespace myriad::detail {

/// A model of fixed size works in local arrays, which the compiler keeps in registers where they fit. Any other works
/// in global memory, interleaved by warp.
template <class Model, class T, ChainKernel Kernel>
__global__ void __launch_bounds__(kChainTile)
    advance_chains(const __grid_constant__ ChainLaunch launch, const __grid_constant__ Model model) {
  using Bound = BoundModel<Model, T>;
  const int64_t chain = int64_t{blockIdx.x} * kChainTile + threadIdx.x;
  if (chain >= launch.chains) return;
  DrawBlock<double> draws = launch.draws;
  if (draws.values != nullptr) draws.values += chain;
  const Pack<T> pack(launch, chain, draws);
  Lanes<T> local[greatest(1, Bound::kFixedSize * work_rows_per_parameter(Kernel))];
  Lanes<T>* shared_by_warp = static_cast<Lanes<T>*>(launch.scratch) + chain / 32 * 32 * launch.work_rows();
  const Workspace<T> work =
      Bound::kFixedSize > 0 ? Workspace<T>(local) : Workspace<T>(shared_by_warp, 32, threadIdx.x % 32);
  run_chain<Kernel>(Chain<T, Bound, Bound::kFixedSize>{pack, Bound{}, &model, work});
}

}  // namespace myriad::detail
