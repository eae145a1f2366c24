// Hamiltonian Monte Carlo and Langevin steps. The launch's covariance is the inverse of the mass matrix.
#pragma once

#include "myriad/detail/samplers/parameters/common.hpp"

namespace myriad::detail {

/// The loss of energy that counts as a divergence, as in Stan.
MYRIAD_CONSTANT double kDivergence = 1000;

struct HamiltonianKernel {
  enum ArrayName : uint8_t { kPosition, kForce, kEnd, kEndForce, kMomentum, kSlopes, kArrays };
  static constexpr int kModelArrays = kGradientArrays;
  template <class Traits>
  static constexpr bool kServes = Traits::kForwardMode || (Traits::kDifferentiable && Traits::kGradient);

  /// Their ratio is the mean number of leapfrog steps. A trajectory of 0 is one step: a Langevin proposal.
  double trajectory, step_size;
  double divergence;  ///< paths that lose more energy are counted
  bool learns_trajectory;
  /// Unless null, it takes the whitened gradient at each chain's last position, as [parameter][chain].
  double* last_force;
  bool retries;  ///< a path that diverges is tried with shorter steps, and is counted only if it diverges again
};

}  // namespace myriad::detail
