// The weights whose mean gives a normalising constant, against the launch's covariance.
#pragma once

#include "myriad/detail/samplers/parameters/common.hpp"

namespace myriad::detail {

struct EvidenceKernel {
  enum ArrayName : uint8_t { kValues, kFree, kArrays };
  static constexpr int kModelArrays = kDensityArrays;
  template <class Traits>
  static constexpr bool kServes = Traits::kDensity;

  enum class Task : uint8_t {
    kFillFreeRows,  ///< from the state, for warm-up to fit the covariance to
    kImportance,    ///< weighs draws from a Student t
    kReciprocal,    ///< weighs the chain's own draws by a normal that is cut off
  };

  Task task;
  double degrees;             ///< of the t
  double squared_radius;      ///< where the normal is cut off
  double log_peak;            ///< about the greatest log density; it keeps the weights near 1
  const int* parameter_rows;  ///< in a draw
};

}  // namespace myriad::detail
