// The one interface that knows CPU from CUDA: memory, and the kernels that work on it.
// Pointers inside the arguments are the back end's own. Calls take effect in order, but may return early.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "myriad/detail/binding/model_code.hpp"
#include "myriad/detail/lattice/cluster_update.hpp"
#include "myriad/detail/lattice/packed_ladders.hpp"
#include "myriad/detail/lattice/row_ladders.hpp"
#include "myriad/detail/lattice/swaps.hpp"
#include "myriad/detail/statistics/pooling.hpp"
#include "myriad/detail/statistics/state_hash.hpp"
#include "myriad/detail/statistics/traces.hpp"
#include "myriad/devices.hpp"

namespace myriad::detail {

/// A model's code for this back end, and its bytes, which lie on the host but point into the back end's memory.
struct ChainProgram {
  const ModelCode* code;  ///< null where the launch has programs
  const void* model;
  bool single;        ///< float, not double
  bool fixed_size;    ///< the compiler knew the number of parameters
  int gibbs_threads;  ///< the threads of a GPU that share a chain's Gibbs updates
};

/// Draws in the host's memory: `count` of each of `chains` chains, the first made at the step `step`.
struct HostDraws {
  DrawBlock<double> block;
  int64_t first_chain, chains, step, thin, count;
};

/// What becomes of a launch's draws. A GPU needs `ChainLaunch::draws` to hold them, unless the model
/// sums its own and the pipeline does nothing else; the CPU does not.
struct DrawPipeline {
  const ChainLaunch* evidence;
  const Comparison* comparisons;
  int comparison_count;
  const Recording& recording;
  Window window;
  /// Fills in the variables that no kernel can. Several threads may call it at once, and it must not throw.
  std::function<void(const HostDraws&)> complete{};
};

/// Sorts finite keys, and moves their places with them.
struct Sorting {
  double* keys;
  uint32_t* places;
  int64_t count;
};

/// Fills the halos of a slab after a plane has changed. Empty for a whole lattice.
using HaloExchange = std::function<void(int plane)>;

class Backend {
 public:
  Backend() = default;
  Backend(const Backend&) = delete;
  Backend& operator=(const Backend&) = delete;
  virtual ~Backend() = default;

  /// `memory` is what is free now.
  [[nodiscard]] virtual Device device() const = 0;

  /// Zeroed, and aligned to 64 bytes or more.
  virtual void* allocate(size_t bytes) = 0;
  virtual void release(void* memory, size_t bytes) noexcept = 0;
  virtual void upload(void* to, const void* from, size_t bytes) = 0;
  /// Returns once the bytes have arrived.
  virtual void download(void* to, const void* from, size_t bytes) = 0;
  /// Returns once the work asked for before the previous call is done: the queue stays short, and never empty.
  virtual void limit_queue() = 0;

  virtual void start(const RowLattice& lattice, const LatticeStart& start) = 0;
  virtual void start(const ReplicaLattice& lattice, const LatticeStart& start) = 0;
  virtual void sweep(const RowLattice& lattice, const Sweeps& sweeps, const HaloExchange& exchange) = 0;
  virtual void sweep(const ReplicaLattice& lattice, const Sweeps& sweeps) = 0;
  /// `steps` counts steps of the update. The lattice must be whole, not a slab.
  virtual void sweep(const RowLattice& lattice, const ClusterUpdate& update, const Sweeps& steps) = 0;
  /// The sweeps that `ask` asks for are of different lattices, one call for each, and may share a launch.
  virtual void together(const std::function<void()>& ask) { ask(); }
  virtual void observe(const Observation& observation) = 0;

  virtual void sweep(const PackedLadders& ladders, const Sweeps& sweeps) = 0;
  virtual void apply(const RowOverlaps& overlaps) = 0;
  virtual void apply(const Swaps& swaps) = 0;
  virtual void apply(const PackedExchange& exchange) = 0;
  virtual void apply(const RowExchange& exchange) = 0;
  virtual void observe(const LadderObservation& observation) = 0;

  /// What a GPU's driver will set aside for the stacks of that launch, beyond what it holds already. Throws an
  /// InputError if that is more than is free, or than `allowed`. Only the kernel matters.
  virtual uint64_t stack_bytes(const ChainProgram&, const ChainLaunch&, uint64_t /*allowed*/) { return 0; }
  /// Without a pipeline, nothing is recorded.
  virtual void advance(const ChainProgram& program, const ChainLaunch& launch, const DrawPipeline* pipeline) = 0;
  virtual void apply(const Pooling& pooling) = 0;
  virtual void apply(const Filling& filling) = 0;

  virtual void record(const Recording& recording, const DrawBlock<double>& draws, Window window) = 0;
  virtual void reduce(const Accumulators& sums, const SegmentReduction& reduction) = 0;
  virtual void reduce(const Traces& traces, const LagReduction& reduction) = 0;
  virtual uint64_t hash(const HashedWords& words) = 0;
  virtual void sort(const Sorting& sorting) = 0;
};

/// The instruction sets that this processor runs, best first.
std::vector<Device> cpu_devices();
/// `index` counts in `cpu_devices()`.
std::unique_ptr<Backend> make_cpu_backend(int index, int threads);

DeviceList cuda_devices();
using Notice = std::function<void(const std::string&)>;
/// Throws a RunError if the device cannot load the kernels. `notice` may be empty.
std::unique_ptr<Backend> make_cuda_backend(int index, const Notice& notice);
/// From the fat binary of a model's header.
std::shared_ptr<const ModelCode> load_cuda_model(const std::string& binary, bool single);

}  // namespace myriad::detail
