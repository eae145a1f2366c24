// Starting points, and new ones for chains that warm-up has left behind.
#pragma once

#include "myriad/detail/samplers/chain.hpp"
#include "myriad/detail/samplers/covariance.hpp"

namespace myriad::detail {

inline namespace MYRIAD_TARGET {

/// Uniform about 0 in unconstrained coordinates, then the model's choice, then the user's.
template <class ChainType, class Real>
MYRIAD_INLINE Real draw_start(const StartKernel& kernel, const ChainType& chain, int attempt, Array<Real> values,
                              Array<Real> position) {
  using T = typename ChainType::Element;
  const ChainLaunch& launch = chain.launch();
  Random<T> random(chain.pack.address(Purpose::kChainStart, attempt),
                   chain_lanes(chain.pack.first_chain, kernel.shared_by));
  // Late attempts look wider, for a support that lies away from 0.
  double width = attempt < kStartAttempts / 2 ? 2 : 2 << (attempt - kStartAttempts / 2) / 5;
  // Or narrower, for a density that overflows.
  if (kernel.keeps_position && attempt % 2 == 1) width = 2.0 / (1 << attempt / 10);
  for (int i = 0; i < chain.size(); ++i) position[i] = random.uniform(-width, width);
  chain.target.constrain(chain.model, position, values);
  if (kernel.keeps_position) return -1;
  chain.target.initial(chain.model, values, random);
  for (int i = 0; kernel.given_count > 0 && i < chain.size(); ++i) {
    double given[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) {
      given[lane] =
          kernel.given[(chain.pack.first_chain + lane) / kernel.shared_by % kernel.given_count * chain.size() + i];
    }
    const Real value = convert<T>(Lanes<double>::read(given));
    values[i] = select(value == value, value, values[i]);
  }
  launch.transformed ? chain.target.unconstrain(chain.model, values, position) : copy(position, values);
  return chain.target.first_outside(chain.model, values);
}

/// A chain that finds no start is left with a density of minus infinity, its last values, and in the `invalid` row the
/// first parameter outside its support.
template <class ChainType>
MYRIAD_INLINE void run_chain(const StartKernel& kernel, ChainType chain) {
  using Real = typename ChainType::Real;
  const ChainLaunch& launch = chain.launch();
  const bool rescue = kernel.rescue;
  const Array<Real> position = read_position<StartKernel::kPosition>(chain);
  const Array<Real> candidate = array_of<StartKernel::kCandidate>(chain);
  const Array<Real> values = array_of<StartKernel::kValues>(chain);
  Real density = rescue || kernel.first_attempt > 0 ? chain.pack.read(chain.rows().density()) : Real(-kInfinity);
  const double floor = rescue ? kernel.density_floor : -kInfinity;
  MYRIAD_NO_UNROLL
  for (int attempt = kernel.first_attempt; attempt < kernel.end_attempt && any(density <= floor); ++attempt) {
    const auto open = density <= floor;
    Real outside = -1;
    // The rest of a thread group help with the density alone.
    const bool leads = chain.group().leads();
    if (leads && rescue) {
      auto random = chain.pack.random(Purpose::kRescue, attempt);
      fill_normal(random, values);
      unwhiten(launch.covariance, values, Real(1), candidate);
    } else if (leads) {
      outside = draw_start(kernel, chain, attempt, values, candidate);
      copy_where(open, position, values);
      chain.pack.write(chain.rows().invalid(), outside);
    }
    const auto inside = chain.group().sum(outside + 1) == 0;
    const Real found = chain.density(candidate);
    const auto take = open && inside && found > floor && found < kInfinity;
    if (leads) copy_where(take, position, candidate);
    density = select(take, found, density);
  }
  chain.pack.write(0, position);
  chain.pack.write(chain.rows().density(), density);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
