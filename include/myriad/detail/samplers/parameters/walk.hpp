// The normal random walk, whose proposal is the launch's covariance times each chain's scale.
#pragma once

#include "myriad/detail/samplers/parameters/common.hpp"

namespace myriad::detail {

struct WalkKernel {
  enum ArrayName : uint8_t { kPosition, kProposal, kNoise, kNextNoise, kArrays };
  static constexpr int kModelArrays = kDensityArrays;
  template <class Traits>
  static constexpr bool kServes = Traits::kDensity;
};

}  // namespace myriad::detail
