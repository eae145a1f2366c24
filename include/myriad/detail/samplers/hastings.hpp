// Metropolis-Hastings with every proposal but the normal walk and those that follow a gradient.
#pragma once

#include "myriad/detail/samplers/chain.hpp"
#include "myriad/detail/samplers/covariance.hpp"
#include "myriad/model/densities.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

// Each proposal fills `to`, and returns log q(from | to) - log q(to | from).

/// Student t and ball walks, and independent normal and t proposals: a normal direction with a radius of their own.
template <class T>
MYRIAD_INLINE Lanes<T> propose_elliptical(const HastingsKernel& kernel, const CovarianceView& covariance,
                                          const Lanes<T>& scale, Array<Lanes<T>> from, Array<Lanes<T>> to,
                                          Array<Lanes<T>> z, Random<T>& random) {
  using Real = Lanes<T>;
  using Proposal = HastingsKernel::Proposal;
  const Real squares = fill_normal(random, z);
  const bool student = kernel.proposal == Proposal::kStudentWalk || kernel.proposal == Proposal::kFromStudent;
  Real radius = student ? sqrt(kernel.degrees / random.chi_square(kernel.degrees)) : Real(1);
  if (kernel.proposal == Proposal::kBallWalk) radius = pow(random.uniform(), 1.0 / z.size()) / sqrt(squares);
  if (kernel.proposal == Proposal::kStudentWalk || kernel.proposal == Proposal::kBallWalk) {
    for (int i = 0; i < z.size(); ++i) to[i] = from[i] + scale * radius * times_factor(covariance, z, i);
    return 0;
  }
  unwhiten(covariance, z, radius, to);
  const Real current = whiten(covariance, from, z);
  if (!student) return 0.5 * (squares - current);
  return student_kernel(current, kernel.degrees, z.size()) -
         student_kernel(squares * radius * radius, kernel.degrees, z.size());
}

/// Uniform(lower, upper), Beta(a, b), or the walk Beta(b x / (1 - x), b) whose mean is x.
template <class T>
MYRIAD_INLINE Lanes<T> propose_elementwise(const HastingsKernel& kernel, Array<Lanes<T>> from, Array<Lanes<T>> to,
                                           Random<T>& random) {
  using Real = Lanes<T>;
  using Proposal = HastingsKernel::Proposal;
  Real correction = 0;
  MYRIAD_NO_UNROLL
  for (int i = 0; i < from.size(); ++i) {
    if (kernel.proposal == Proposal::kFromUniform) {
      to[i] = random.uniform(kernel.lower, kernel.upper);
      continue;
    }
    const bool walk = kernel.proposal == Proposal::kBetaWalk;
    const Real b = kernel.b;
    const auto a_at = [&](const Real& x) { return walk ? kernel.b * x / (1 - x) : Real(kernel.a); };
    const Real a = a_at(from[i]);
    to[i] = random.beta(a, b);
    correction += walk ? beta_lpdf(from[i], a_at(to[i]), b) - beta_lpdf(to[i], a, b)
                       : (a - 1) * log(from[i] / to[i]) + (b - 1) * log((1 - from[i]) / (1 - to[i]));
  }
  return correction;
}

template <class ChainType, class T>
MYRIAD_INLINE Lanes<T> propose(const HastingsKernel& kernel, const ChainType& chain, const Lanes<T>& scale,
                               Array<Lanes<T>> from, Array<Lanes<T>> to, Random<T>& random) {
  using Proposal = HastingsKernel::Proposal;
  const Proposal kind = kernel.proposal;
  copy(to, from);
  if (kind == Proposal::kModelWalk) return chain.target.propose(chain.model, from, to, random);
  if (kind == Proposal::kFromPrior) return chain.target.propose_from_prior(chain.model, from, to, random);
  if (kind == Proposal::kFromUniform || kind == Proposal::kFromBeta || kind == Proposal::kBetaWalk)
    return propose_elementwise(kernel, from, to, random);
  return propose_elliptical(kernel, chain.launch().covariance, scale, from, to, array_of<HastingsKernel::kNoise>(chain),
                            random);
}

template <class ChainType>
MYRIAD_INLINE void run_chain(const HastingsKernel& kernel, ChainType chain) {
  using Real = typename ChainType::Real;
  const Array<Real> position = read_position<HastingsKernel::kPosition>(chain);
  const Array<Real> proposal = array_of<HastingsKernel::kProposal>(chain);
  MetropolisHastings mover(chain.pack);
  chain.advance(position, [&](int64_t step) {
    // The rest of a thread group help with the density alone.
    const bool leads = chain.group().leads();
    auto random = chain.pack.random(Purpose::kProposal, step);
    const Real correction = leads ? propose(kernel, chain, mover.scale, position, proposal, random) : 0;
    const Real density = chain.density(proposal);
    chain.keep_if_rejected(proposal, density);
    if (leads) copy_where(mover.step(density, correction, random.threshold()), position, proposal);
  });
  mover.finish();
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
