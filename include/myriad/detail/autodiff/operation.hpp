// What the nodes of a traced density do, and the form in which back ends run them.
#pragma once

#include <cstdint>

namespace myriad::detail {

/// Those before kLess are a function of a sum: a constant, plus multiples of nodes and of products of two nodes. The
/// rest take plain operands. A comparison gives 1 or 0.
enum class Operation : uint8_t {
  kInput,
  kSum,
  kSlopeSum,  ///< a product of 0 with an infinity or a NaN counts as 0, so the side that `select` drops does no harm
  kFrozen,    ///< a sum whose slope is taken to be 0
  kExp,
  kExpm1,
  kLog,
  kLog1p,
  kSqrt,
  kInverse,
  kSin,
  kCos,
  kTanh,
  kAtan,
  kErf,
  kErfc,
  kFloor,
  kAbs,
  kLog1pExp,
  kInvLogit,
  kRoughInvLogit,  ///< for slopes inside a leapfrog path, whose errors the accept test removes
  kLess,
  kLessOrEqual,
  kEqual,
  kLogSumExp,
  kSelect,
};

/// Nodes of one shape, none of which needs another. Each has `singles` terms of one operand and `pairs` of two.
struct Batch {
  Operation operation;
  bool waits;  ///< for the batches before it; otherwise it needs none since the last that waited
  int count, singles, pairs;
  /// A node's operands are its own slot and then its terms'; its constants are the sum's and then the terms' factors.
  /// They lie node by node for the CPU, and side by side for a GPU, whose threads take a node each.
  uint32_t first_operand, first_constant;
};

/// Works on a chain's slots, which begin with the position, the slopes and the log density.
struct ProgramView {
  const Batch* batches;  ///< null where there is no program
  int count;
  const uint32_t* operands;
  const void* constants;  ///< in the run's precision
};

inline constexpr int kLargestCrew = 512;

/// The programs that stand in for a model's compiled density and gradient.
struct TracedPrograms {
  ProgramView density, slopes, both;
  int slots;
  int crew;  ///< the threads of a GPU that share a chain

  /// How many chains a GPU holds room for at once. This many crews fill any device.
  [[nodiscard]] int64_t workspaces(int64_t chains) const {
    constexpr int64_t kMostCrews = 4096;
    return crew > 1 && chains > kMostCrews ? kMostCrews : chains;
  }
};

}  // namespace myriad::detail
