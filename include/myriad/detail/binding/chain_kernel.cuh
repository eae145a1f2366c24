// One CUDA thread to a chain, and many steps to a launch.
#pragma once

#include "myriad/detail/binding/bound_model.hpp"
#include "myriad/detail/samplers/run_chain.hpp"

namespace myriad::detail {

static_assert(kChainTile <= kThreadsWithRooms);

/// A model of fixed size works in local arrays, which the compiler keeps in registers where they fit. Any other works
/// in global memory, interleaved by warp.
template <class Model, class T, class Kernel>
__device__ __forceinline__ void advance_own_chain(const ChainLaunch& launch, const Model& model) {
  if constexpr (Kernel::template kServes<ModelTraits<Model>>) {
    using Bound = BoundModel<Model, T>;
    using Work = Workspace<T, kArraysOf<Kernel>>;
    const int64_t chain = int64_t{blockIdx.x} * kChainTile + threadIdx.x;
    if (chain >= launch.chains) return;
    DrawBlock<double> draws = launch.draws;
    if (draws.values != nullptr) draws.values += chain;
    const Pack<T> pack(launch, chain, draws);
    if (launch.rooms != nullptr)
      open_room(static_cast<BlockHead*>(launch.rooms) + chain * launch.room_words, launch.room_words);
    Lanes<T> local[greatest(1, Bound::kFixedSize * kArraysOf<Kernel>)];
    Lanes<T>* shared_by_warp =
        static_cast<Lanes<T>*>(launch.scratch) + chain / 32 * 32 * launch.rows.dimension * kArraysOf<Kernel>;
    const Work work = Bound::kFixedSize > 0 ? Work(local) : Work(shared_by_warp, 32, threadIdx.x % 32);
    if (const Kernel* kernel = std::get_if<Kernel>(&launch.kernel)) {
      run_chain(*kernel, Chain<Kernel, T, Bound, Bound::kFixedSize>{pack, Bound{}, &model, work});
    }
  }
}

template <class Model, class T, class Kernel>
__global__ void __launch_bounds__(kChainTile)
    advance_chains(const __grid_constant__ ChainLaunch launch, const __grid_constant__ Model model) {
  advance_own_chain<Model, T, Kernel>(launch, model);
}

}  // namespace myriad::detail

/// For a model that is compiled at run time: the same under a name in C, by which the host finds it.
#define MYRIAD_NAMED_KERNEL(Kernel, Model)                                                                 \
  extern "C" __global__ void __launch_bounds__(::myriad::detail::kChainTile) myriad_##Kernel(              \
      const __grid_constant__ ::myriad::detail::ChainLaunch launch, const __grid_constant__ Model model) { \
    using Number = std::conditional_t<MYRIAD_ON_DEMAND == sizeof(float), float, double>;                   \
    ::myriad::detail::advance_own_chain<Model, Number, ::myriad::detail::Kernel>(launch, model);           \
  }
