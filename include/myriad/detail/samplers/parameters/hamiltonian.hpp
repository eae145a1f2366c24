// Hamiltonian Monte Carlo and Langevin steps. The launch's covariance is the inverse of the mass matrix.
#pragma once

#include "myriad/detail/samplers/parameters/common.hpp"

namespace myriad::detail {

struct HamiltonianKernel {
  enum ArrayName : uint8_t { kPosition, kForce, kEnd, kEndForce, kMomentum, kSlopes, kArrays };
  static constexpr int kModelArrays = kGradientArrays;
  template <class Traits>
  static constexpr bool kServes = Traits::kDifferentiable;

  /// Their ratio is the mean number of leapfrog steps. A trajectory of 0 is one step: a Langevin proposal.
  double trajectory, step_size;
  /// Unless null, it takes the whitened gradient at each chain's last position, as [parameter][chain].
  double* last_force;
};

}  // namespace myriad::detail
