#include <cub/device/device_merge_sort.cuh>
#include <cuda/std/functional>

#include "kernels/cuda/launches.hpp"

namespace myriad::detail::cuda {

size_t sort(cudaStream_t stream, const Sorting& sorting, void* scratch, size_t scratch_bytes) {
  check(cub::DeviceMergeSort::SortPairs(scratch, scratch_bytes, sorting.keys, sorting.places,
                                        static_cast<uint32_t>(sorting.count), ::cuda::std::less<double>(), stream),
        "sorting draws");
  return scratch_bytes;
}

}  // namespace myriad::detail::cuda
