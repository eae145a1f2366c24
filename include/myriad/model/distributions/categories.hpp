// Laws of ordered categories, and of the counts in several categories. Names and arguments are Stan's, and a draw takes
// the model's `random` first. Probabilities must sum to 1, and cuts must rise.
#pragma once

#include "myriad/model/regression_densities.hpp"

namespace myriad::detail {

/// The log of the number of orders in which those counts can arise.
template <VectorLike Y>
MYRIAD_INLINE auto log_orderings(const Y& counts) {
  const auto each = [](const auto& y) { return select(is_no_count(y), kInfinity, lgamma(y + 1.0)); };
  return lgamma(newer::sum(counts) + 1.0) - sum_elements("multinomial_lpmf", each, counts);
}

/// The log of Gamma(kinds + count) / (Gamma(kinds) count!), where nothing cancels for many kinds.
template <class A, class Y>
MYRIAD_INLINE auto log_multisets(const A& kinds, const Y& count) {
  return select(count == 0, 0, -lbeta(kinds, count + 1.0) - log(count + 0.0 + kinds));
}

}  // namespace myriad::detail

namespace myriad::distributions {

/// Of one category, which is data and counts from 1. `cuts` are one fewer than the categories.
template <detail::Single E, detail::VectorLike K>
MYRIAD_INLINE auto ordered_probit_lpmf(double category, const E& predictor, const K& cuts) {
  using Result = detail::ElementOf<E, K>;
  const int count = detail::size_of(cuts);
  detail::require_category(category, count + 1);
  if (!(category >= 1 && category <= count + 1)) return Result(-kInfinity);
  if (count == 0) return Result(0);
  const int above = static_cast<int>(category) - 1;
  if (above == 0) return detail::log_normal_cdf<Result>(cuts[0] - predictor);
  const Result low = cuts[above - 1] - predictor;
  if (above == count) return detail::log_normal_cdf<Result>(-low);
  const Result high = cuts[above] - predictor;
  // The interval is mirrored into the lower tail, where the CDF keeps its digits.
  const auto mirrored = low + high > 0;
  const auto larger = detail::log_normal_cdf<Result>(select(mirrored, -low, high));
  const auto smaller = detail::log_normal_cdf<Result>(select(mirrored, -high, low));
  return Result(larger + log(-expm1(smaller - larger)));
}

template <class Random, detail::VectorLike K>
MYRIAD_INLINE auto ordered_probit_rng(Random& random, const typename Random::Real& predictor, const K& cuts) {
  const auto latent = random.normal(predictor, 1);
  return 1 + newer::sum_over(detail::size_of(cuts), [&](int i) { return select(cuts[i] < latent, 1, 0); });
}

template <detail::VectorLike Y, detail::VectorLike P>
MYRIAD_INLINE auto multinomial_lpmf(const Y& counts, const P& probabilities) {
  const auto each = [](const auto& y, const auto& p) { return multiply_log(y, p); };
  return detail::log_orderings(counts) + detail::sum_elements("multinomial_lpmf", each, counts, probabilities);
}

template <detail::VectorLike Y, detail::VectorLike E>
MYRIAD_INLINE auto multinomial_logit_lpmf(const Y& counts, const E& log_weights) {
  const auto each = [](const auto& y, const auto& log_p) { return detail::times_unless_zero(y, log_p); };
  return detail::log_orderings(counts) +
         detail::sum_elements("multinomial_logit_lpmf", each, counts, newer::log_softmax(log_weights));
}

template <detail::VectorLike Y, detail::VectorLike A>
MYRIAD_INLINE auto dirichlet_multinomial_lpmf(const Y& counts, const A& concentrations) {
  const auto each = [](const auto& y, const auto& a) {
    return select(a <= 0, detail::kNotANumber, select(detail::is_no_count(y), -kInfinity, detail::log_multisets(a, y)));
  };
  return detail::sum_elements("dirichlet_multinomial_lpmf", each, counts, concentrations) -
         detail::log_multisets(newer::sum(concentrations), newer::sum(counts));
}

/// Each count is a binomial share of the trials that are left.
template <class Random, detail::VectorLike P>
MYRIAD_INLINE auto multinomial_rng(Random& random, const P& probabilities, const typename Random::Real& trials) {
  using Real = typename Random::Real;
  const detail::VectorOf<Real> mass_up_to = newer::cumulative_sum(probabilities);
  detail::VectorOf<Real> counts(mass_up_to.size());
  Real left = trials;
  MYRIAD_NO_UNROLL
  for (int i = counts.size() - 1; i > 0; --i) {
    const Real share = min(probabilities[i] / mass_up_to[i], 1);
    counts[i] = random.binomial(left, select(mass_up_to[i - 1] == 0, 1, share));
    left -= counts[i];
  }
  if (counts.size() > 0) counts[0] = left;
  return counts;
}

template <class Random, detail::VectorLike E>
MYRIAD_INLINE auto multinomial_logit_rng(Random& random, const E& log_weights, const typename Random::Real& trials) {
  return distributions::multinomial_rng(random, newer::softmax(log_weights), trials);
}

template <class Random, detail::VectorLike A>
MYRIAD_INLINE auto dirichlet_multinomial_rng(Random& random, const A& concentrations,
                                             const typename Random::Real& trials) {
  return distributions::multinomial_rng(random, random.dirichlet(concentrations), trials);
}

}  // namespace myriad::distributions
