#include <array>
#include <future>
#include <memory>
#include <set>
#include <string>
#include <type_traits>

#include "kernels/buffer.hpp"
#include "kernels/cuda/launches.hpp"

namespace myriad::detail {
namespace {

using cuda::check;

using Stream = std::unique_ptr<std::remove_pointer_t<cudaStream_t>, decltype(&cudaStreamDestroy)>;
using Event = std::unique_ptr<std::remove_pointer_t<cudaEvent_t>, decltype(&cudaEventDestroy)>;

/// Only the driver can tell without opening one. It is not linked, since a machine may lack it.
bool has_context(int device) {
  void* address = nullptr;
  if (cudaGetDriverEntryPointByVersion("cuDevicePrimaryCtxGetState", &address, CUDART_VERSION / 1000 * 1000,
                                       cudaEnableDefault, nullptr) != cudaSuccess ||
      address == nullptr)
    return true;
  unsigned flags = 0;
  int active = 0;
  return reinterpret_cast<int (*)(int, unsigned*, int*)>(address)(device, &flags, &active) == 0 && active != 0;
}

/// Makes a device this thread's current one, and afterwards puts back the one that was, if it is in use. Selecting a
/// device opens a context on it, which takes memory there, and fails if another process holds it exclusively.
class DeviceSelection {
 public:
  explicit DeviceSelection(int index) {
    check(cudaGetDevice(&before_), "asking for the current device");
    check(cudaSetDevice(index), "selecting the device");
    if (before_ == index) before_ = -1;
  }
  DeviceSelection(const DeviceSelection&) = delete;
  DeviceSelection& operator=(const DeviceSelection&) = delete;
  ~DeviceSelection() {
    if (before_ >= 0 && has_context(before_)) cudaSetDevice(before_);
  }

 private:
  int before_ = -1;
};

Stream make_stream() {
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
  return {stream, cudaStreamDestroy};
}

Event make_event() {
  cudaEvent_t event = nullptr;
  check(cudaEventCreateWithFlags(&event, cudaEventDisableTiming | cudaEventBlockingSync), "creating an event");
  return {event, cudaEventDestroy};
}

class CudaBackend final : public Backend {
 public:
  CudaBackend(int index, Notice notice)
      : device_(cuda::describe_device(index)), notice_(std::move(notice)), selection_(index) {
    cuda::link_built_in_models();
    load(cuda::common_kernel());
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
    if (gathering_ && !exchange && cuda::fits_a_block(lattice)) return row_tasks_.push_back({lattice, sweeps, {}});
    cuda::sweep(stream(), lattice, sweeps, exchange);
  }
  void sweep(const ReplicaLattice& lattice, const Sweeps& sweeps) override {
    if (gathering_) return replica_tasks_.push_back({lattice, sweeps});
    cuda::sweep(stream(), lattice, sweeps);
  }
  void sweep(const RowLattice& lattice, const ClusterUpdate& update, const Sweeps& steps) override {
    if (gathering_ && cuda::fits_a_block(lattice)) return row_tasks_.push_back({lattice, steps, update});
    cuda::sweep(stream(), lattice, update, steps);
  }

  void together(const std::function<void()>& ask) override {
    gathering_ = true;
    ask();
    gathering_ = false;
    launch_tasks(row_tasks_);
    launch_tasks(replica_tasks_);
  }

  void observe(const Observation& observation) override { cuda::observe(stream(), observation); }

  void sweep(const PackedLadders& ladders, const Sweeps& sweeps) override { cuda::sweep(stream(), ladders, sweeps); }
  void apply(const RowOverlaps& overlaps) override { cuda::apply(stream(), overlaps); }
  void apply(const Swaps& swaps) override { cuda::apply(stream(), swaps); }
  void apply(const PackedExchange& exchange) override { cuda::apply(stream(), exchange); }
  void apply(const RowExchange& exchange) override { cuda::apply(stream(), exchange); }
  void observe(const LadderObservation& observation) override { cuda::observe(stream(), observation); }

  uint64_t stack_bytes(const ChainProgram& program, const ChainLaunch& launch, uint64_t allowed) override {
    const void* kernel = kernel_of(program, launch);
    return kernel == nullptr ? 0 : require_stacks(load(kernel), allowed);
  }

  void advance(const ChainProgram& program, const ChainLaunch& launch, const DrawPipeline* pipeline) override {
    if (launch.chains == 0) return;
    if (pipeline != nullptr && launch.draws.values == nullptr) {
      ChainLaunch summing = launch;
      summing.recording = place(std::span(&pipeline->recording, 1));
      summing.first_draw = pipeline->window.first;
      launch_chains(program, summing);
      return cuda::follow(stream(), pipeline->recording.traces, pipeline->window);
    }
    launch_chains(program, launch);
    if (pipeline == nullptr) return;
    if (pipeline->evidence != nullptr) launch_chains(program, *pipeline->evidence);
    if (pipeline->complete) complete_on_host(launch, *pipeline);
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

  void complete_on_host(const ChainLaunch& launch, const DrawPipeline& pipeline) {
    std::vector<double> values(pipeline.window.count * launch.draws.draw_stride);
    download(values.data(), launch.draws.values, values.size() * sizeof(double));
    pipeline.complete({{values.data(), launch.draws.draw_stride, launch.draws.variable_stride},
                       launch.first_chain,
                       launch.chains,
                       launch.first_step + launch.thin - 1,
                       launch.thin,
                       pipeline.window.count});
    upload(launch.draws.values, values.data(), values.size() * sizeof(double));
  }

  void* reserve_scratch(int64_t bytes) {
    if (scratch_.size() < bytes) scratch_ = Buffer<std::byte>(*this, bytes);
    return scratch_.data();
  }

  /// Null if the model has no use for it.
  static const void* kernel_of(const ChainProgram& program, const ChainLaunch& launch) {
    return program.code == nullptr ? cuda::program_kernel(launch.kernel, program.single)
                                   : program.code->kernels[program.single ? 1 : 0][launch.kernel.index()];
  }

  /// At a launch, the driver grows the stack of every thread that the device can hold, and never shrinks it.
  [[nodiscard]] uint64_t require_stacks(size_t bytes_each, uint64_t allowed) const {
    constexpr size_t kLargestStack = size_t{512} << 10;
    size_t held = 0;
    check(cudaDeviceGetLimit(&held, cudaLimitStackSize), "asking for the size of stacks");
    if (bytes_each <= held) return 0;
    int resident = 0;
    check(cudaDeviceGetAttribute(&resident, cudaDevAttrMaxThreadsPerMultiProcessor, device_.index),
          "reading the device's properties");
    resident *= device_.threads;
    const uint64_t bytes = (bytes_each - held) * resident;
    const uint64_t free = device().memory;
    if (bytes_each <= kLargestStack && bytes <= std::min(free, allowed)) return bytes;
    const auto megabytes = [](uint64_t count) { return std::to_string(count >> 20) + " MiB"; };
    const std::string why = bytes_each > kLargestStack
                                ? "a GPU gives at most 512 KiB"
                                : "the driver sets that aside for all " + std::to_string(resident) + " that " +
                                      device_.name + " can hold: " + megabytes(bytes) + ", where " +
                                      (allowed < free ? "`max_memory` is " : "it has only ") +
                                      megabytes(std::min(free, allowed));
    throw InputError("the model needs " + std::to_string(bytes_each >> 10) + " KiB of stack for each thread, and " +
                     why + "; hold long arrays as Array<Real> or VectorOf<Real>, not as Real[N], or use `backend` cpu");
  }

  void launch_chains(const ChainProgram& program, ChainLaunch launch) {
    const int64_t number_bytes = program.single ? 4 : 8;
    if (const ModelPrograms& programs = launch.programs; program.code == nullptr) {
      launch.scratch = reserve_scratch(programs.workspaces(launch.stride) * launch.work_rows() * number_bytes);
      return start_kernel(launch, program, programs.threads_per_chain, programs.workspaces(launch.chains));
    }
    const int64_t work_bytes = program.fixed_size ? 0 : round_up(launch.stride * launch.work_rows() * number_bytes, 8);
    launch.scratch = reserve_scratch(work_bytes + 8 * launch.stride * launch.room_words);
    if (launch.room_words > 0) launch.rooms = scratch_.data() + work_bytes;
    start_kernel(launch, program, std::holds_alternative<GibbsKernel>(launch.kernel) ? program.gibbs_threads : 1,
                 launch.chains);
  }

  /// A block is a thread group, or a tile of chains that have none. A kernel with no model passes over the second
  /// argument.
  void start_kernel(ChainLaunch& launch, const ChainProgram& program, int group, int64_t chains) {
    const void* kernel = kernel_of(program, launch);
    // The trial of samplers comes before a run's estimate of memory.
    if (launched_.insert(kernel).second) stack_bytes(program, launch, UINT64_MAX);
    std::array<void*, 2> arguments{&launch, const_cast<void*>(program.model)};
    check(cudaLaunchKernel(kernel, cuda::blocks_for(chains, group > 1 ? 1 : kChainTile), group > 1 ? group : kChainTile,
                           arguments.data(), launch.programs.shared_bytes, stream()),
          "advancing the chains");
  }

  /// Where a build has no machine code for the device, the driver compiles a kernel's unit when it is first asked for.
  /// Returns the bytes of a thread's stack.
  size_t load(const void* kernel) {
    cudaFuncAttributes attributes{};
    std::future<cudaError_t> status = std::async(std::launch::async, [&] {
      const cudaError_t selected = cudaSetDevice(device_.index);
      return selected != cudaSuccess ? selected : cudaFuncGetAttributes(&attributes, kernel);
    });
    if (notice_ && status.wait_for(std::chrono::seconds(1)) == std::future_status::timeout)
      std::exchange(notice_,
                    {})("the driver is compiling kernels for " + device_.name + "; it keeps them for later runs");
    check(status.get(), "loading kernels");
    return attributes.localSizeBytes;
  }

  /// A copy on the device, which lasts until the next.
  template <class T>
  const T* place(std::span<const T> items) {
    if (arguments_.size() < std::ssize(std::as_bytes(items))) arguments_ = {*this, std::ssize(std::as_bytes(items))};
    arguments_.upload(std::as_bytes(items));
    return reinterpret_cast<const T*>(arguments_.data());
  }

  template <class Task>
  void launch_tasks(std::vector<Task>& tasks) {
    if (!tasks.empty()) cuda::sweep(stream(), place<Task>(tasks), static_cast<int>(tasks.size()), tasks[0]);
    tasks.clear();
  }

  Device device_;
  Notice notice_;
  DeviceSelection selection_;
  Stream stream_ = make_stream();
  std::array<Event, 2> events_{make_event(), make_event()};
  Buffer<std::byte> scratch_, arguments_;
  std::set<const void*> launched_;
  bool gathering_ = false;
  std::vector<cuda::RowTask> row_tasks_;
  std::vector<cuda::ReplicaTask> replica_tasks_;
};

}  // namespace

std::unique_ptr<Backend> make_cuda_backend(int index, const Notice& notice) {
  return std::make_unique<CudaBackend>(index, notice);
}

}  // namespace myriad::detail
