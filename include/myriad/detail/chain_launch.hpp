// What the host tells the kernels that advance a model's chains.
#pragma once

#include "myriad/detail/accumulators.hpp"

namespace myriad::detail {

/// An order of updates fits in 64 bits.
inline constexpr int kMaxUpdates = 16;
/// Slopes that a gradient carries through one pass of the model.
inline constexpr int kMaxSlopes = 4;

/// Each is one kernel for each model and precision.
enum class ChainKernel : uint8_t { kStart, kWalk, kHastings, kHamiltonian, kGibbs, kEvidence };
inline constexpr int kChainKernels = 6;

/// The arrays that a kernel and the model's functions under it may take from a Workspace.
MYRIAD_INLINE constexpr int work_rows_per_parameter(ChainKernel kernel) {
  return kernel == ChainKernel::kHamiltonian ? 6 + 1 + kMaxSlopes : (kernel == ChainKernel::kGibbs ? 2 : 5);
}

/// What a kernel does, where it has a choice.
enum class Mode : uint8_t {
  kPlain,
  kRescue,       // kStart
  kStudentWalk,  // kHastings
  kBallWalk,
  kBetaWalk,
  kModelProposal,
  kFromPrior,
  kFromUniform,
  kFromBeta,
  kFromNormal,
  kFromStudent,
  kRandomScan,  // kGibbs
  kDirect,
  kImportance,  // kEvidence, where kPlain fills the free rows
  kReciprocal,
};

/// The state is doubles, [row][chain], whatever the precision. It begins with the position, in the coordinates that
/// the sampler moves in, and the log density there.
struct StateRows {
  int dimension;
  int updates;    ///< 1, but for Gibbs
  bool has_free;  ///< unconstrained copies of the position and density, for fitting

  [[nodiscard]] MYRIAD_INLINE int density() const { return dimension; }
  [[nodiscard]] MYRIAD_INLINE int scale(int update) const { return dimension + 1 + update; }
  [[nodiscard]] MYRIAD_INLINE int counters() const { return scale(updates); }
  [[nodiscard]] MYRIAD_INLINE int accepted(int update) const { return counters() + update; }
  [[nodiscard]] MYRIAD_INLINE int tried(int update) const { return accepted(updates) + update; }
  [[nodiscard]] MYRIAD_INLINE int invalid() const { return tried(updates); }
  [[nodiscard]] MYRIAD_INLINE int divergent() const { return invalid() + 1; }
  [[nodiscard]] MYRIAD_INLINE int chees_slope() const { return invalid() + 2; }
  [[nodiscard]] MYRIAD_INLINE int free() const { return invalid() + 3; }
  [[nodiscard]] MYRIAD_INLINE int count() const { return free() + (has_free ? dimension + 1 : 0); }
};

/// A centre, and a lower triangular factor of a covariance: [row][column], or its diagonal alone.
struct Ellipsoid {
  const double* centre;
  const double* factor;
  bool dense;
};

/// A draw is the parameters but for the latent ones, the generated quantities, the latent parameters, then extras.
struct DrawLayout {
  int shown, generated;

  [[nodiscard]] MYRIAD_INLINE int row_of(int parameter) const {
    return parameter < shown ? parameter : parameter + generated;
  }
};

struct ChainLaunch {
  ChainKernel kernel;
  Mode mode;
  bool transformed;  ///< the position is unconstrained, and differs from the parameters
  uint64_t seed;
  int64_t first_chain, chains, stride;
  StateRows rows;
  double* state;
  void* scratch;  ///< a GPU's, for models whose size comes from the data

  int64_t first_step, steps, thin;
  DrawLayout layout;
  DrawBlock<double> draws;  ///< takes every `thin`-th step; null in warm-up

  Ellipsoid shape;
  double first, second;  ///< the mode's own parameters
  double gain, target;   ///< with a gain above 0, each chain moves its scale toward this acceptance rate
  double step_size, trajectory;

  uint32_t shared_by;    ///< consecutive chains that share a start
  const double* starts;  ///< [start][parameter], NaN where not given; taken in turn
  int64_t start_count;

  [[nodiscard]] MYRIAD_INLINE int64_t work_rows() const {
    return int64_t{rows.dimension} * work_rows_per_parameter(kernel);
  }
};

}  // namespace myriad::detail
