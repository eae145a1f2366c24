// Recording draws, and reducing what was recorded. Floating sums use CUB's fixed trees, so they repeat exactly.
#include <thrust/transform_reduce.h>

#include <cub/block/block_reduce.cuh>
#include <cub/warp/warp_reduce.cuh>

#include "kernels/cuda/thread_index.cuh"
#include "kernels/cuda/thrust_calls.cuh"

namespace myriad::detail::cuda {
namespace {

constexpr int kSumsBlock = 128;
constexpr int kSeriesBlock = 64;

}  // namespace

__global__ void record_draws(const Recording recording, const DrawBlock<double> draws, const Window window) {
  const auto variable = static_cast<int>(thread_in_grid() / recording.sums.stride);
  const int64_t chain = thread_in_grid() % recording.sums.stride;
  if (variable >= recording.rows() || chain >= recording.sums.chains) return;
  record_pack(recording, variable, chain, draws.values + variable * draws.variable_stride + chain, draws.draw_stride,
              window, window.first);
}

/// A block to a series, a thread to a lag.
__global__ void follow_traces(const Traces traces, const Window window) {
  const int64_t series = blockIdx.x;
  if (threadIdx.x == 0) traces.absorb(series, window);
  __syncthreads();
  for (int place = static_cast<int>(threadIdx.x); place < traces.lags; place += kSeriesBlock) {
    add_lagged_products(traces, series, place, window.count);
  }
  __syncthreads();
  if (threadIdx.x == 0) traces.advance(series, window.count);
}

/// A warp to each piece of each request.
__global__ void reduce_segments(const Accumulators sums, const SegmentReduction reduction) {
  using Reduce = cub::WarpReduce<SegmentSums>;
  __shared__ Reduce::TempStorage storage[kSumsBlock / 32];
  const int64_t task = thread_in_grid() / 32;
  if (task >= reduction.request_count * reduction.pieces) return;
  const Segments request = reduction.requests[task / reduction.pieces];
  const int64_t* edge = reduction.edges + task % reduction.pieces;
  SegmentSums total{};
  for (int64_t chain = edge[0] + threadIdx.x % 32; chain < edge[1]; chain += 32) {
    total = total + sum_segments(sums, request, chain);
  }
  total = Reduce(storage[threadIdx.x / 32]).Sum(total);
  if (threadIdx.x % 32 == 0) reduction.sums[task] = total;
}

/// A block to each lag of each variable.
__global__ void reduce_lags(const Traces traces, const LagReduction reduction) {
  using Reduce = cub::BlockReduce<double, kSeriesBlock>;
  __shared__ Reduce::TempStorage storage;
  const int64_t variable = blockIdx.x / reduction.lags;
  const auto lag = static_cast<int>(blockIdx.x % reduction.lags);
  double total = 0;
  for (int64_t chain = threadIdx.x; chain < traces.watched; chain += kSeriesBlock) {
    total += traces.centred_products(variable * traces.watched + chain, lag, reduction.draws,
                                     reduction.centres[variable * traces.watched + chain]);
  }
  total = Reduce(storage).Sum(total);
  if (threadIdx.x == 0) reduction.sums[blockIdx.x] = total;
}

void observe(cudaStream_t stream, const Observation& observation) {
  for_each_index(stream, "computing energies", observation.draws * observation.chains, observation);
}

void apply(cudaStream_t stream, const Pooling& pooling) {
  for_each_index(stream, "pooling chains", pooling.count(), pooling);
}

void apply(cudaStream_t stream, const Filling& filling) {
  for_each_index(stream, "resetting chains", filling.count(), filling);
}

void apply(cudaStream_t stream, const Indication& indication) {
  for_each_index(stream, "testing events", indication.count(), indication);
}

void record(cudaStream_t stream, const Recording& recording, const DrawBlock<double>& draws, Window window) {
  const unsigned blocks = blocks_for(recording.rows() * recording.sums.stride, kSumsBlock);
  record_draws<<<blocks, kSumsBlock, 0, stream>>>(recording, draws, window);
  check(cudaGetLastError(), "recording draws");
  follow(stream, recording.traces, window);
}

const void* common_kernel() { return reinterpret_cast<const void*>(record_draws); }

void follow(cudaStream_t stream, const Traces& traces, Window window) {
  if (traces.series() == 0) return;
  follow_traces<<<blocks_for(traces.series(), 1), kSeriesBlock, 0, stream>>>(traces, window);
  check(cudaGetLastError(), "updating autocorrelations");
}

void reduce(cudaStream_t stream, const Accumulators& sums, const SegmentReduction& reduction) {
  const unsigned blocks = blocks_for(reduction.request_count * reduction.pieces * 32, kSumsBlock);
  reduce_segments<<<blocks, kSumsBlock, 0, stream>>>(sums, reduction);
  check(cudaGetLastError(), "reducing batch means");
}

void reduce(cudaStream_t stream, const Traces& traces, const LagReduction& reduction) {
  reduce_lags<<<traces.variables * reduction.lags, kSeriesBlock, 0, stream>>>(traces, reduction);
  check(cudaGetLastError(), "reducing autocorrelations");
}

uint64_t hash(cudaStream_t stream, const HashedWords& words) {
  return with_thrust("hashing the state", [&] {
    const thrust::counting_iterator<int64_t> first(0);
    return thrust::transform_reduce(thrust::cuda::par.on(stream), first, first + words.runs * words.length, words,
                                    uint64_t{0}, ::cuda::std::plus<uint64_t>());
  });
}

}  // namespace myriad::detail::cuda
