#pragma once

#include <cstdint>

namespace myriad::detail::cuda {

__device__ inline int64_t thread_in_grid() { return int64_t{blockIdx.x} * blockDim.x + threadIdx.x; }

/// Integer addition, so the order of the threads cannot matter.
__device__ inline void add_atomically(int64_t& total, int64_t value) {
  if (value != 0) atomicAdd(reinterpret_cast<unsigned long long*>(&total), static_cast<unsigned long long>(value));
}

}  // namespace myriad::detail::cuda
