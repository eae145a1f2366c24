// Poisson and binomial probabilities of large counts near their means, in the saddle-point form of Loader (2000).
// There the usual formulas are small differences of huge terms. Gamma and beta densities follow from these two.
#pragma once

#include "myriad/model/math.hpp"

namespace myriad::detail {

/// Whether `count` is large, and its mean, `count + excess`, is within a factor of 2 of it.
template <class Count, class Excess>
MYRIAD_INLINE auto is_near_large_mean(const Count& count, const Excess& excess) {
  return count >= kStirlingFrom && excess < count && -2 * excess < count;
}

/// excess - count log(1 + excess / count), by a series that reaches rounding where `is_near_large_mean` holds.
template <class X>
MYRIAD_INLINE X half_deviance(const X& count, const X& excess) {
  const X v = 0.5 * excess / (count + 0.5 * excess);
  const X squared = v * v;
  X series = 0;
  MYRIAD_NO_UNROLL
  for (int odd = 33; odd > 1; odd -= 2) series = (series + 1.0 / odd) * squared;
  return v * (excess - count * (2 * series));
}

// NOLINTBEGIN(performance-unnecessary-value-param): a GPU keeps the arguments in registers
/// Of `count` at the mean `count + excess`.
template <class X>
MYRIAD_OUTLINE X log_poisson_near_mean(const X count, const X excess) {
  return -half_deviance(count, excess) - stirling_error(count) - (0.5 * log(count) + kLogRootTwoPi);
}

/// Of `successes` and `failures`, where the mean number of successes is `successes + excess`.
template <class X>
MYRIAD_OUTLINE X log_binomial_near_mean(const X successes, const X failures, const X excess) {
  const X trials = successes + failures;
  return log_poisson_near_mean(successes, excess) + log_poisson_near_mean(failures, -excess) + stirling_error(trials) +
         (0.5 * log(trials) + kLogRootTwoPi);
}
// NOLINTEND(performance-unnecessary-value-param)

/// `plain`, a log density that equals a Poisson probability's log plus `rest()`, made accurate near a large mean.
template <class Result, class Count, class Mean, class Rest>
MYRIAD_INLINE Result refine_poisson(const Result& plain, const Count& count, const Mean& mean, const Rest& rest) {
  if (!any_of(count >= kStirlingFrom)) return plain;
  const Result excess = mean - count;
  const auto near = is_near_large_mean(count, excess);
  return any_of(near) ? Result(select(near, log_poisson_near_mean<Result>(count, excess) + rest(), plain)) : plain;
}

/// The same for a binomial probability with chance `p`.
template <class Result, class Successes, class Failures, class P, class Rest>
MYRIAD_INLINE Result refine_binomial(const Result& plain, const Successes& successes, const Failures& failures,
                                     const P& p, const Rest& rest) {
  if (!any_of(successes >= kStirlingFrom && failures >= kStirlingFrom)) return plain;
  const Result excess = failures * p - successes * (1.0 - p);
  const auto near = is_near_large_mean(successes, excess) && is_near_large_mean(failures, -excess);
  if (!any_of(near)) return plain;
  return select(near, log_binomial_near_mean<Result>(successes, failures, excess) + rest(), plain);
}

}  // namespace myriad::detail
