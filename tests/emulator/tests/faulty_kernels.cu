#include "myriad/detail/lattice/label_forest.hpp"
#include "tests/emulator/tests/faulty_kernels.hpp"

namespace emulator::faulty {

__global__ void reverse_kernel(int* values, bool with_barrier) {
  __shared__ int staged[64];
  staged[threadIdx.x] = values[threadIdx.x];
  if (with_barrier) __syncthreads();
  values[threadIdx.x] = staged[63 - threadIdx.x];
}

__global__ void count_kernel(int* values, int stride) {
  const auto thread = static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
  values[static_cast<ptrdiff_t>(thread) * stride] = thread;
}

template <class Memory>
__global__ void join_kernel(int* parents) {
  myriad::detail::LabelForest<Memory>{reinterpret_cast<uint32_t*>(parents)}.join(blockIdx.x, 63);
}

__global__ void reversed_bits_kernel(int* value) { *value = static_cast<int>(__brev(*value)); }
__global__ void streaming_load_kernel(int* value) { value[0] = __ldcs(value + 1); }

void reverse(int* values, bool with_barrier) { reverse_kernel<<<1, 64>>>(values, with_barrier); }
void count(int* values, dim3 grid, dim3 block, size_t shared_bytes) {
  count_kernel<<<grid, block, shared_bytes>>>(values, 1);
}
void last_writer(int* value) { count_kernel<<<2, 64>>>(value, 0); }
void strided(int* values, int stride) { count_kernel<<<1, 32>>>(values, stride); }
void join_all(int* parents, bool atomically) {
  (atomically ? join_kernel<myriad::detail::SharedMemory> : join_kernel<myriad::detail::OwnMemory>)<<<63, 1>>>(parents);
}
void unknown_instruction(int* value) { reversed_bits_kernel<<<1, 1>>>(value); }
void unknown_modifier(int* value) { streaming_load_kernel<<<1, 1>>>(value); }

}  // namespace emulator::faulty
