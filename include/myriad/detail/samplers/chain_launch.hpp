// What the host tells the kernels that advance a model's chains.
#pragma once

#include "myriad/detail/samplers/kernel_list.hpp"
#include "myriad/detail/statistics/accumulators.hpp"

namespace myriad::detail {

/// An order of updates fits in 64 bits.
inline constexpr int kMaxUpdates = 16;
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

/// A draw is the parameters but for the latent ones, the generated quantities, the latent parameters, then extras.
struct DrawLayout {
  int shown, generated;

  [[nodiscard]] MYRIAD_INLINE int row_of(int parameter) const {
    return parameter < shown ? parameter : parameter + generated;
  }
};

struct ChainLaunch {
  AnyKernel kernel;
  bool transformed;  ///< the position is unconstrained, and differs from the parameters
  uint64_t seed;
  int64_t first_chain, chains, stride;
  StateRows rows;
  double* state;
  void* scratch;  ///< a GPU's, for models whose size comes from the data

  int64_t first_step, steps, thin;
  DrawLayout layout;
  DrawBlock<double> draws;  ///< takes every `thin`-th step; null in warm-up

  CovarianceView covariance;  ///< of the proposal, before each chain's scale
  /// With a gain above 0, each chain moves its scale toward the target after every step.
  double gain, target_acceptance;

  [[nodiscard]] int64_t work_rows() const { return int64_t{rows.dimension} * arrays_of(kernel); }
};

}  // namespace myriad::detail
