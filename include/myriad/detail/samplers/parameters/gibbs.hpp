// Sweeps over the updates that a model lists, and direct draws.
#pragma once

#include "myriad/detail/samplers/parameters/common.hpp"

namespace myriad::detail {

struct GibbsKernel {
  enum ArrayName : uint8_t { kValues, kArrays };
  static constexpr int kModelArrays = kDensityArrays;
  template <class Traits>
  static constexpr bool kServes = Traits::kGibbs || Traits::kDirect;

  enum class Sweep : uint8_t { kFixedScan, kRandomScan, kDirect };

  Sweep sweep;
};

}  // namespace myriad::detail
