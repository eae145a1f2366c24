// What the host tells the kernels that advance a model's chains.
#pragma once

#include "myriad/detail/autodiff/program_view.hpp"
#include "myriad/detail/samplers/kernel_list.hpp"
#include "myriad/detail/statistics/traces.hpp"

namespace myriad::detail {

/// An order of updates fits in 64 bits.
inline constexpr int kMaxUpdates = 16;
/// The state is doubles, [row][chain], whatever the precision. It begins with the position, in the coordinates that
/// the sampler moves in, and the log density there.
struct StateRows {
  int dimension;
  int updates;                  ///< 1, but for Gibbs
  bool has_free;                ///< unconstrained copies of the position and density, for fitting
  bool keeps_rejected = false;  ///< the latest proposal whose density was undefined, so that the host can say why

  [[nodiscard]] MYRIAD_INLINE int density() const { return dimension; }
  [[nodiscard]] MYRIAD_INLINE int scale(int update) const { return dimension + 1 + update; }
  [[nodiscard]] MYRIAD_INLINE int counters() const { return scale(updates); }
  [[nodiscard]] MYRIAD_INLINE int accepted(int update) const { return counters() + update; }
  [[nodiscard]] MYRIAD_INLINE int tried(int update) const { return accepted(updates) + update; }
  [[nodiscard]] MYRIAD_INLINE int invalid() const { return tried(updates); }
  [[nodiscard]] MYRIAD_INLINE int divergent() const { return invalid() + 1; }
  [[nodiscard]] MYRIAD_INLINE int chees_slope() const { return invalid() + 2; }
  [[nodiscard]] MYRIAD_INLINE int free() const { return invalid() + 3; }
  /// 1 more than the first step of that proposal's launch, or infinity if that was its density; then its position.
  [[nodiscard]] MYRIAD_INLINE int rejected() const { return free() + (has_free ? dimension + 1 : 0); }
  [[nodiscard]] MYRIAD_INLINE int count() const { return rejected() + (keeps_rejected ? dimension + 1 : 0); }
};

/// A draw is the parameters and derived quantities as declared, the generated quantities, the latent parameters, then
/// extras, and last any of the sampler's records.
struct DrawLayout {
  int shown;              ///< parameters that are not latent
  int generated;          ///< derived quantities too
  bool reorders = false;  ///< the parameters stand in another order than in the position, as Stan's matrices do
};

struct ChainLaunch {
  AnyKernel kernel;
  bool transformed;  ///< the position is unconstrained, and differs from the parameters
  uint64_t seed;
  int64_t first_chain, chains, stride;
  StateRows rows;
  double* state;
  ModelPrograms programs;
  // A GPU's: for models whose size comes from the data, and for each thread's room of 8-byte words.
  void *scratch, *rooms;
  int32_t room_words;

  int64_t first_step, steps, thin;
  DrawLayout layout;
  int first_record;         ///< in a draw; 0 if it has none
  DrawBlock<double> draws;  ///< takes every `thin`-th step; null in warm-up
  /// Or on a GPU, where a model that sums its own draws adds them, from the draw of that number on.
  const Recording* recording;
  int64_t first_draw;

  CovarianceView covariance;  ///< of the proposal, before each chain's scale
  /// With a gain above 0, each chain moves its scale toward the target after every step.
  double gain, target_acceptance;

  [[nodiscard]] int64_t work_rows() const { return int64_t{rows.dimension} * arrays_of(kernel) + programs.slots; }
  /// Whether a draw is more than a copy of the position.
  [[nodiscard]] MYRIAD_INLINE bool reports() const { return transformed || layout.generated > 0 || layout.reorders; }
};

}  // namespace myriad::detail
