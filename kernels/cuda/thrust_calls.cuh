#pragma once

#include <thrust/for_each.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/system/cuda/execution_policy.h>

#include "kernels/cuda/launches.hpp"

namespace myriad::detail::cuda {

/// Gives Thrust's exceptions our type and wording.
template <class Call>
auto with_thrust(const char* doing, const Call& call) {
  try {
    return call();
  } catch (const std::exception& error) {
    cudaGetLastError();
    throw RunError(std::string("CUDA failed while ") + doing + ": " + error.what());
  }
}

template <class Operation>
void for_each_index(cudaStream_t stream, const char* doing, int64_t count, const Operation& operation) {
  with_thrust(doing, [&] {
    thrust::for_each_n(thrust::cuda::par_nosync.on(stream), thrust::counting_iterator<int64_t>(0), count, operation);
  });
}

}  // namespace myriad::detail::cuda
