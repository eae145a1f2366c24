#include <array>
#include <memory>
#include <string>
#include <type_traits>

#include "kernels/buffer.hpp"
#include "kernels/cuda/launches.hpp"

namespace myriad::detail {

inline namespace gpu {
void link_built_in_models();
}

namespace {

using cuda::check;

/// The oldest architecture that the kernels are built for: compute capability 7.5.
constexpr int kOldestCapability = 75;

using Stream = std::unique_ptr<std::remove_pointer_t<cudaStream_t>, decltype(&cudaStreamDestroy)>;
using Event = std::unique_ptr<std::remove_pointer_t<cudaEvent_t>, decltype(&cudaEventDestroy)>;

Stream make_stream(int device) {
  check(cudaSetDevice(device), "selecting the device");
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
  return {stream, cudaStreamDestroy};
}

Event make_event() {
  cudaEvent_t event = nullptr;
  check(cudaEventCreateWithFlags(&event, cudaEventDisableTiming | cudaEventBlockingSync), "creating an event");
  return {event, cudaEventDestroy};
}

cudaDeviceProp properties_of(int index) {
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, index), "reading the device's properties");
  return properties;
}

Device describe(int index, const cudaDeviceProp& properties) {
  return {BackendKind::kCuda, index, properties.name, properties.multiProcessorCount, properties.totalGlobalMem};
}

class CudaBackend final : public Backend {
 public:
  explicit CudaBackend(int index) : device_(describe(index, properties_of(index))), stream_(make_stream(index)) {
    gpu::link_built_in_models();
  }

  [[nodiscard]] Device device() const override {
    size_t free = 0;
    size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "asking for free memory");
    Device now = device_;
    now.memory = free;
    return now;
  }

  void* allocate(size_t bytes) override {
    void* memory = nullptr;
    check(cudaMalloc(&memory, bytes), ("allocating " + std::to_string(bytes) + " bytes on " + device_.name).c_str());
    const cudaError_t status = cudaMemsetAsync(memory, 0, bytes, stream());
    if (status != cudaSuccess) cudaFree(memory);
    check(status, "clearing memory");
    return memory;
  }

  // A failure here follows one that has been reported already.
  void release(void* memory, size_t) noexcept override { cudaFree(memory); }

  // The runtime stages pageable memory before it returns, so the caller may reuse `from`.
  void upload(void* to, const void* from, size_t bytes) override {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyHostToDevice, stream()), "copying to the device");
  }

  void download(void* to, const void* from, size_t bytes) override {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, stream()), "copying from the device");
    check(cudaStreamSynchronize(stream()), "running kernels");
  }

  void limit_queue() override {
    check(cudaEventRecord(events_[0].get(), stream()), "recording an event");
    std::swap(events_[0], events_[1]);
    check(cudaEventSynchronize(events_[0].get()), "running kernels");
  }

  void start(const RowLattice& lattice, const LatticeStart& how) override { cuda::start(stream(), lattice, how); }
  void start(const ReplicaLattice& lattice, const LatticeStart& how) override { cuda::start(stream(), lattice, how); }
  void sweep(const RowLattice& lattice, const Sweeps& sweeps, const HaloExchange& exchange) override {
    cuda::sweep(stream(), lattice, sweeps, exchange);
  }
  void sweep(const ReplicaLattice& lattice, const Sweeps& sweeps) override { cuda::sweep(stream(), lattice, sweeps); }
  void sweep(const RowLattice& lattice, const ClusterUpdate& update, const Sweeps& steps) override {
    cuda::sweep(stream(), lattice, update, steps);
  }
  void observe(const Observation& observation) override { cuda::observe(stream(), observation); }

  void advance(const ChainProgram& program, const ChainLaunch& launch, const DrawPipeline* pipeline) override {
    if (launch.chains == 0) return;
    launch_chains(program, launch);
    if (pipeline == nullptr) return;
    if (pipeline->evidence != nullptr) launch_chains(program, *pipeline->evidence);
    cuda::apply(stream(), Indication{pipeline->comparisons, pipeline->comparison_count, launch.draws,
                                     pipeline->window.count, launch.chains});
    record(pipeline->recording, launch.draws, pipeline->window);
  }

  void apply(const Pooling& pooling) override { cuda::apply(stream(), pooling); }
  void apply(const Filling& filling) override { cuda::apply(stream(), filling); }

  void sort(const Sorting& sorting) override {
    const size_t bytes = cuda::sort(stream(), sorting, nullptr, 0);
    cuda::sort(stream(), sorting, reserve_scratch(static_cast<int64_t>(bytes)), bytes);
  }

  void record(const Recording& recording, const DrawBlock<double>& draws, Window window) override {
    cuda::record(stream(), recording, draws, window);
  }

  void reduce(const Accumulators& sums, const SegmentReduction& what) override { cuda::reduce(stream(), sums, what); }
  void reduce(const Traces& traces, const LagReduction& what) override { cuda::reduce(stream(), traces, what); }
  uint64_t hash(const HashedWords& words) override { return cuda::hash(stream(), words); }

 private:
  [[nodiscard]] cudaStream_t stream() const { return stream_.get(); }

  void* reserve_scratch(int64_t bytes) {
    if (scratch_.size() < bytes) scratch_ = Buffer<std::byte>(*this, bytes);
    return scratch_.data();
  }

  void launch_chains(const ChainProgram& program, ChainLaunch launch) {
    const int64_t number_bytes = program.single ? 4 : 8;
    if (cuda::is_traced(launch)) {
      launch.scratch = reserve_scratch(launch.traced.workspaces(launch.stride) * launch.work_rows() * number_bytes);
      cuda::advance_traced(stream(), launch, program.single);
      if (launch.draws.values == nullptr || !launch.reports()) return;
      launch.kernel = ReportKernel{};
    }
    launch.traced = {};
    const int64_t work_bytes = program.fixed_size ? 0 : round_up(launch.stride * launch.work_rows() * number_bytes, 8);
    launch.scratch = reserve_scratch(work_bytes + 8 * launch.stride * launch.room_words);
    if (launch.room_words > 0) launch.rooms = scratch_.data() + work_bytes;
    std::array<void*, 2> arguments{&launch, const_cast<void*>(program.model)};
    const void* kernel = program.code->kernels[program.single ? 1 : 0][launch.kernel.index()];
    check(cudaLaunchKernel(kernel, cuda::blocks_for(launch.chains, kChainTile), kChainTile, arguments.data(), 0,
                           stream()),
          "advancing the chains");
  }

  Device device_;
  Stream stream_;
  std::array<Event, 2> events_{make_event(), make_event()};
  Buffer<std::byte> scratch_;
};

}  // namespace

DeviceList cuda_devices() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaErrorInsufficientDriver) {
    return {{}, "no NVIDIA driver is installed, or it is too old for CUDA " + std::to_string(CUDART_VERSION / 1000)};
  }
  if (status != cudaSuccess) return {{}, cudaGetErrorString(status)};
  DeviceList list{{}, "no CUDA device is visible"};
  for (int index = 0; index < count; ++index) {
    const cudaDeviceProp properties = properties_of(index);
    if (10 * properties.major + properties.minor >= kOldestCapability) {
      list.devices.push_back(describe(index, properties));
    } else {
      list.why_no_gpu = std::string(properties.name) + " is older than compute capability 7.5";
    }
  }
  if (!list.devices.empty()) list.why_no_gpu.clear();
  return list;
}

std::unique_ptr<Backend> make_cuda_backend(int index) { return std::make_unique<CudaBackend>(index); }

}  // namespace myriad::detail
