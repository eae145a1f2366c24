// Turns the positions that a GPU's traced chains have left in their draws into the model's variables.
#pragma once

#include "myriad/detail/samplers/parameters/common.hpp"

namespace myriad::detail {

struct ReportKernel {
  enum ArrayName : uint8_t { kPosition, kArrays };
  static constexpr int kModelArrays = kDensityArrays;
  template <class Traits>
  static constexpr bool kServes = Traits::kDifferentiable;
};

}  // namespace myriad::detail
