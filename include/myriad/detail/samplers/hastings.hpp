// Metropolis-Hastings with every proposal but the normal walk and those that follow a gradient.
#pragma once

#include "myriad/detail/samplers/chain.hpp"
#include "myriad/detail/samplers/ellipsoid.hpp"
#include "myriad/model/densities.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

// Each proposal fills `to`, and returns log q(from | to) - log q(to | from).

/// Student t and ball walks, and independent normal and t proposals: a normal direction with a radius of their own.
template <class T>
MYRIAD_INLINE Lanes<T> propose_elliptical(const ChainLaunch& launch, const Lanes<T>& scale, Array<Lanes<T>> from,
                                          Array<Lanes<T>> to, Array<Lanes<T>> z, Random<T>& random) {
  using Real = Lanes<T>;
  const Real squares = fill_normal(random, z);
  const bool student = launch.mode == Mode::kStudentWalk || launch.mode == Mode::kFromStudent;
  Real radius = student ? sqrt(launch.first / random.chi_square(launch.first)) : Real(1);
  if (launch.mode == Mode::kBallWalk) radius = pow(random.uniform(), 1.0 / z.size()) / sqrt(squares);
  if (launch.mode == Mode::kStudentWalk || launch.mode == Mode::kBallWalk) {
    for (int i = 0; i < z.size(); ++i) to[i] = from[i] + scale * radius * stretch(launch.shape, z, i);
    return 0;
  }
  unwhiten(launch.shape, z, radius, to);
  const Real current = whiten(launch.shape, from, z);
  if (!student) return 0.5 * (squares - current);
  return student_kernel(current, launch.first, z.size()) -
         student_kernel(squares * radius * radius, launch.first, z.size());
}

/// Uniform(first, second), Beta(first, second), or the walk Beta(first x / (1 - x), first) whose mean is x.
template <class T>
MYRIAD_INLINE Lanes<T> propose_elementwise(const ChainLaunch& launch, Array<Lanes<T>> from, Array<Lanes<T>> to,
                                           Random<T>& random) {
  using Real = Lanes<T>;
  Real correction = 0;
  MYRIAD_NO_UNROLL
  for (int i = 0; i < from.size(); ++i) {
    if (launch.mode == Mode::kFromUniform) {
      to[i] = random.uniform(launch.first, launch.second);
      continue;
    }
    const bool walk = launch.mode == Mode::kBetaWalk;
    const Real b = walk ? launch.first : launch.second;
    const auto a_at = [&](const Real& x) { return walk ? launch.first * x / (1 - x) : Real(launch.first); };
    const Real a = a_at(from[i]);
    to[i] = random.beta(a, b);
    correction += walk ? beta_lpdf(from[i], a_at(to[i]), b) - beta_lpdf(to[i], a, b)
                       : (a - 1) * log(from[i] / to[i]) + (b - 1) * log((1 - from[i]) / (1 - to[i]));
  }
  return correction;
}

template <class ChainType>
MYRIAD_INLINE void run_hastings(ChainType chain) {
  using Real = typename ChainType::Real;
  const Array<Real> position = chain.take_position();
  const Array<Real> proposal = chain.take();
  const Array<Real> noise = chain.take();
  const Mode mode = chain.launch().mode;
  MetropolisHastings mover(chain.pack);
  chain.advance(position, [&](int64_t step) {
    auto random = chain.pack.random(Purpose::kProposal, step);
    copy(proposal, position);
    Real correction;
    if (mode == Mode::kModelProposal) {
      correction = chain.target.propose(chain.model, position, proposal, random);
    } else if (mode == Mode::kFromPrior) {
      correction = chain.target.propose_from_prior(chain.model, position, proposal, random);
    } else if (mode == Mode::kFromUniform || mode == Mode::kFromBeta || mode == Mode::kBetaWalk) {
      correction = propose_elementwise(chain.launch(), position, proposal, random);
    } else {
      correction = propose_elliptical(chain.launch(), mover.scale, position, proposal, noise, random);
    }
    copy_where(mover.step(chain.density(proposal), correction, random.threshold()), position, proposal);
  });
  mover.finish();
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
