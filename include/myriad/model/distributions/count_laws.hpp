// Laws of whole numbers. Names and arguments are Stan's.
#pragma once

#include "myriad/model/distributions/gamma_functions.hpp"

// NOLINTBEGIN(performance-unnecessary-value-param): as in densities.hpp
namespace myriad::detail::formulas {
inline namespace MYRIAD_TARGET {

/// For a law from 0 on, whose lower tail has those log odds.
template <class X>
MYRIAD_INLINE X count_tail(Tail tail, X y, X log_odds) {
  return tail_from_odds<X>(tail, select(y < 0, -kInfinity, select(y == kInfinity, y, log_odds)));
}

template <class X>
MYRIAD_INLINE X bernoulli_tail(Tail tail, X y, X p) {
  const X value = tail == Tail::kLower ? select(y < 0, -kInfinity, select(y < 1, log1p(-p), 0))
                                       : select(y < 0, 0, select(y < 1, log(p), -kInfinity));
  return value + nan_unless<X>(p >= 0 && p <= 1);
}

template <class X>
MYRIAD_INLINE X binomial_tail(Tail tail, X y, X trials, X p) {
  const X odds = select(y >= trials, kInfinity, -beta_odds(floor(y) + 1, trials - floor(y), log_odds_of(p)));
  return count_tail(tail, y, odds) + nan_unless<X>(p >= 0 && p <= 1 && trials >= 0);
}

template <class X>
MYRIAD_INLINE X poisson_tail(Tail tail, X y, X rate) {
  return count_tail(tail, y, -gamma_odds(floor(y) + 1, rate)) + nan_unless<X>(rate >= 0);
}

template <class X>
MYRIAD_INLINE X neg_binomial_tail(Tail tail, X y, X shape, X rate) {
  return count_tail(tail, y, beta_odds(shape, floor(y) + 1, log(rate))) + nan_unless<X>(shape > 0 && rate > 0);
}

template <class X>
MYRIAD_INLINE X neg_binomial_2_tail(Tail tail, X y, X mean, X precision) {
  return neg_binomial_tail(tail, y, precision, precision / mean);
}

template <class X>
MYRIAD_INLINE X beta_binomial_lpmf(X y, X trials, X a, X b) {
  const X value = lchoose(trials, y) + lbeta(y + a, (trials - y) + b) - lbeta(a, b);
  return select(is_no_count(y) || y > trials, -kInfinity, value) + nan_unless<X>(a > 0 && b > 0 && trials >= 0);
}

/// It sums over every outcome.
template <class X>
MYRIAD_OUTLINE X beta_binomial_tail(Tail tail, const X y, const X trials, const X a, const X b) {
  X log_weight = 0;  // against that of 0
  X lower = 0;
  X upper = -kInfinity;
  for (int k = 1; goes_on(k <= trials); ++k) {
    log_weight += log((trials - (k - 1)) / k * (a + (k - 1)) / (b + (trials - k)));
    if (any_of(k <= y)) lower = select(k <= y && k <= trials, log_sum_exp(lower, log_weight), lower);
    if (any_of(k > y)) upper = select(k > y && k <= trials, log_sum_exp(upper, log_weight), upper);
  }
  return count_tail(tail, y, lower - upper) + nan_unless<X>(a > 0 && b > 0 && trials >= 0);
}

template <class X>
MYRIAD_INLINE X beta_neg_binomial_lpmf(X y, X successes, X a, X b) {
  const X choices = select(y == 0, 0, -lbeta(successes, y + 1) - log(y + successes));
  const X value = choices + lbeta(a + successes, b + y) - lbeta(a, b);
  return select(is_no_count(y), -kInfinity, value) + nan_unless<X>(successes > 0 && a > 0 && b > 0);
}

/// The lower tail is the sum of its terms. A small upper one is a series, from recurrences of Cook (2005) that raise
/// `a` and the count in turn; its terms come to fall by a factor of 4. NaN where neither is precise.
template <class X>
MYRIAD_OUTLINE X beta_neg_binomial_tail(Tail tail, const X y, const X successes, const X a, const X b) {
  constexpr int kTerms = 128;
  X log_weight = lbeta(a + successes, b) - lbeta(a, b);
  X lower = log_weight;
  for (int k = 0; goes_on(k + 1 <= y && y < kInfinity); ++k) {
    log_weight += log((successes + k) * (b + k) / ((k + 1) * (a + b + successes + k)));
    lower = select(k + 1 <= y, log_sum_exp(lower, log_weight), lower);
  }
  X odds = lower - log(-expm1(lower));
  const auto far = lower > -1e-3;
  if (any_of(far)) {
    const X count = floor(y) + 1;
    const X total = a + b + successes + count;
    X term = 1;
    X series = 0;
    MYRIAD_NO_UNROLL
    for (int k = 0; k < kTerms; ++k) {
      series += term / (a + k);
      term *= (a + successes + k) / (total + 2 * k) * (a + b + k) / (a + k);
      series += term / (count + k);
      term *= (b + count + k) / (total + (2 * k + 1)) * (successes + count + k) / (count + k);
    }
    const X upper = log(series) + lbeta(a + successes, b + count) - lbeta(a, b) - lbeta(successes, count);
    const auto converged = term < 1e-13 * series * lesser(a, count);
    odds = select(far && converged, lower - upper, select(lower > -1e-6, kNotANumber, odds));
  }
  return count_tail(tail, y, odds) + nan_unless<X>(successes > 0 && a > 0 && b > 0);
}

template <class X>
MYRIAD_INLINE X yule_simon_lpmf(X y, X shape) {
  return select(is_no_count(y - 1), -kInfinity, lbeta(y, shape + 1)) + log(shape);
}

template <class X>
MYRIAD_INLINE X yule_simon_tail(Tail tail, X y, X shape) {
  const X log_upper = select(y < 1, 0, log(floor(y)) + lbeta(floor(y), shape + 1));
  return tail_from_upper(tail, log_upper) + nan_unless<X>(shape > 0);
}

template <class X>
MYRIAD_INLINE X discrete_range_lpmf(X y, X lower, X upper) {
  return select(is_no_count(y - lower) || y > upper, -kInfinity, -log(upper - lower + 1)) +
         nan_unless<X>(lower <= upper);
}

template <class X>
MYRIAD_INLINE X discrete_range_tail(Tail tail, X y, X lower, X upper) {
  const X count = upper - lower + 1;
  const X within = tail == Tail::kLower ? floor(y) - lower + 1 : upper - floor(y);
  return log_of_positive(lesser(within, count) / count) + nan_unless<X>(lower <= upper);
}

/// Of `y` successes in `draws` from an urn that holds so many of each kind.
template <class X>
MYRIAD_INLINE X hypergeometric_lpmf(X y, X draws, X successes, X failures) {
  const X value = lchoose(successes, y) + lchoose(failures, draws - y) - lchoose(successes + failures, draws);
  return select(is_no_count(y), -kInfinity, value) +
         nan_unless<X>(successes >= 0 && failures >= 0 && draws >= 0 && draws <= successes + failures);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail::formulas
// NOLINTEND(performance-unnecessary-value-param)

namespace myriad::distributions {

using myriad::bernoulli_logit_lpmf, myriad::bernoulli_lpmf, myriad::binomial_lpmf, myriad::poisson_lpmf,
    newer::binomial_logit_lpmf, newer::neg_binomial_2_log_lpmf, newer::neg_binomial_2_lpmf, newer::neg_binomial_lpmf,
    newer::poisson_log_lpmf;

MYRIAD_PUBLIC_DENSITY(beta_binomial_lpmf)
MYRIAD_PUBLIC_DENSITY(beta_neg_binomial_lpmf)
MYRIAD_PUBLIC_DENSITY(yule_simon_lpmf)
MYRIAD_PUBLIC_DENSITY(discrete_range_lpmf)
MYRIAD_PUBLIC_DENSITY(hypergeometric_lpmf)
MYRIAD_PUBLIC_TAILS(bernoulli)
MYRIAD_PUBLIC_TAILS(binomial)
MYRIAD_PUBLIC_TAILS(poisson)
MYRIAD_PUBLIC_TAILS(neg_binomial)
MYRIAD_PUBLIC_TAILS(neg_binomial_2)
MYRIAD_PUBLIC_TAILS(beta_binomial)
MYRIAD_PUBLIC_TAILS(beta_neg_binomial)
MYRIAD_PUBLIC_TAILS(yule_simon)
MYRIAD_PUBLIC_TAILS(discrete_range)

}  // namespace myriad::distributions
