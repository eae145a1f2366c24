// Starting points, and new ones for chains that warm-up has left behind.
#pragma once

#include "myriad/detail/samplers/parameters/common.hpp"

namespace myriad::detail {

inline constexpr int kStartAttempts = 100;

struct StartKernel {
  enum ArrayName : uint8_t { kPosition, kCandidate, kValues, kArrays };
  static constexpr int kModelArrays = kDensityArrays;
  template <class Traits>
  static constexpr bool kServes = true;

  uint32_t shared_by;   ///< consecutive chains that share a start
  const double* given;  ///< [start][parameter], NaN where not given; taken in turn
  int64_t given_count;

  /// Instead, offers draws from the launch's covariance to the chains whose log density is below `density_floor`.
  bool rescue;
  double density_floor;

  /// The attempts may be spread over launches.
  int first_attempt = 0, end_attempt = kStartAttempts;
  /// The random position is itself the start. The way to its values and back would lose a large correlation matrix.
  bool keeps_position = false;
};

}  // namespace myriad::detail
