// The form in which back ends run a graph. A program works on a chain's slots, which are numbered places for one value
// each: first its inputs, then its outputs, then the rest. Every `const void*` points at numbers of the run's
// precision.
#pragma once

#include "myriad/detail/autodiff/operation.hpp"

namespace myriad::detail {

/// Nodes of one shape, none of which needs another. Each has `singles` terms of one operand and `pairs` of two.
struct Batch {
  Operation operation;
  bool waits;  ///< for the batches before it; otherwise it needs none since the last that waited
  int count, singles, pairs;
  /// A node's operands are its own slot, its terms', and for a draw its address; its constants are the sum's and then
  /// the terms' factors. They lie node by node for the CPU, and side by side for a GPU, whose threads take a node each.
  uint32_t first_operand, first_constant;
};

/// An operation on whole arrays, each of which lies in consecutive slots.
struct ArrayStep {
  Operation operation;
  int batches_before;
  int result, first, second;  ///< where the arrays begin
  int rows, inner, columns;   ///< of a product; a triangle has `rows` alone, and a loop has its number in `inner` and
                              ///< its results in `columns`. A while loop's body has the slots from `rows` on
};

struct LoopView;

struct ProgramView {
  const Batch* batches;
  const uint32_t* operands;
  const void* constants;
  const ArrayStep* steps;
  const LoopView* loops;
  const ProgramView* while_bodies;
  int batch_count, step_count;
  int inputs, outputs;
  uint32_t addresses;  ///< that its draws take up in their stream
};

/// A GPU has no recursion, so the runner is compiled for each depth.
inline constexpr int kMostNestedWhiles = 3;

/// Dense coefficients lie as [row / kRowBlock][column][row % kRowBlock].
inline constexpr int kRowBlock = 32;

/// Row i has the entries from `starts[i]` to `starts[i + 1]`.
struct SparseView {
  const uint32_t *starts, *places;
  const void* values;
};

/// For each row of data, a constant plus multiples of some of a loop's operands.
struct FormsView {
  int columns, dense_columns;  ///< the dense ones come first
  const void* offsets;         ///< null if all are 0
  const void* dense;
  SparseView by_row;  ///< null `starts` if all columns are dense
  /// The same entries again, in runs of one strip and column. A strip has the runs from `first_runs[strip]` on.
  SparseView by_run;
  const uint32_t *first_runs, *run_columns;
};

/// A loop takes its rows a strip at a time. Its operands are those that all rows share, then the columns of each form.
/// Its results are the sum over rows, then the slopes in each operand.
struct LoopView {
  int rows, strip_rows, shared_operands, form_count;
  bool has_value, has_slopes;
  const FormsView* forms;
  /// Its inputs are the shared operands and the forms; its outputs the row's value, and its slopes in the inputs that
  /// have operands. Each lies in `strip_rows` slots, one for each row. A thread alone has a body for a whole strip; in
  /// a group, each thread has a row.
  ProgramView body;
  int first_slot;         ///< of the body's
  bool in_shared_memory;  ///< the body's slots, on a GPU
};

/// The programs that a model can consist of. "Values" are the parameters, and a "free" position is unconstrained.
enum class Routine : uint8_t {
  kDensity,           ///< values -> log density
  kFreeDensity,       ///< free position -> log density, with the Jacobian
  kRoughSlopes,       ///< position -> slopes, for the inside of a leapfrog path
  kGradient,          ///< position -> slopes, log density
  kConstrain,         ///< free position -> values
  kUnconstrain,       ///< values -> free position
  kFirstOutside,      ///< values -> the first that lies outside its support, or -1
  kReport,            ///< position -> a draw's variables
  kInitial,           ///< values of a default start -> the model's own, which may be random
  kPropose,           ///< values -> proposed values, log Hastings correction
  kProposeFromPrior,  ///< the same
  kDirect,            ///< values -> an independent draw
};
inline constexpr int kRoutines = static_cast<int>(Routine::kDirect) + 1;

inline constexpr int kMostThreadsPerChain = 512;

/// A model as programs alone.
struct ModelPrograms {
  const ProgramView* routines;  ///< by Routine; null where compiled kernels run the model
  int slots;
  int threads_per_chain;  ///< on a GPU
  int shared_bytes;       ///< of a block's shared memory

  /// How many chains a GPU holds room for at once. This many groups fill any device.
  [[nodiscard]] int64_t workspaces(int64_t chains) const {
    constexpr int64_t kMostGroups = 4096;
    return threads_per_chain > 1 && chains > kMostGroups ? kMostGroups : chains;
  }
};

}  // namespace myriad::detail
