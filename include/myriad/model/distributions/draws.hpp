// Draws from the laws that `random` has no member for, as `gumbel_rng(random, location, scale)`. Each takes the same
// number of draws from the stream whatever its parameters, which must be in range.
#pragma once

#include "myriad/model/distributions/count_laws.hpp"

// NOLINTBEGIN(performance-unnecessary-value-param): as in densities.hpp
namespace myriad::detail::formulas {
inline namespace MYRIAD_TARGET {

/// So that plain numbers are converted.
template <class X>
using Given = const std::type_identity_t<X>&;

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X cauchy_rng(Source& random, Given<X> location, Given<X> scale) {
  return location + scale * formulas::tan(kPi * (random.uniform() - 0.5));
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X skew_double_exponential_rng(Source& random, Given<X> location, Given<X> scale, Given<X> share) {
  const X u = random.uniform();
  return location + 0.5 * scale * select(u < share, log(u / share) / (1 - share), log((1 - share) / (1 - u)) / share);
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X double_exponential_rng(Source& random, Given<X> location, Given<X> scale) {
  return skew_double_exponential_rng(random, location, scale, 0.5);
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X gumbel_rng(Source& random, Given<X> location, Given<X> scale) {
  return location - scale * log(random.exponential(1));
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X skew_normal_rng(Source& random, Given<X> location, Given<X> scale, Given<X> slant) {
  const X folded = abs(random.normal());
  return location + scale * (slant * folded + random.normal()) / sqrt(1 + square(slant));
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X exp_mod_normal_rng(Source& random, Given<X> location, Given<X> scale, Given<X> rate) {
  const X normal = random.normal(location, scale);
  return normal + random.exponential(rate);
}

/// Within pi of the location modulo 2 pi. Best and Fisher's (1979) proposal, a wrapped Cauchy law, is refused at most
/// 0.343 of the time, so all attempts fail with a chance of 5e-16.
template <class Source, class X = typename Source::Real>
MYRIAD_OUTLINE X von_mises_rng(Source& random, Given<X> location, Given<X> concentration) {
  constexpr int kAttempts = 33;
  const X least_ratio = 0.5 + 0.5 / (sqrt(1 + 4 * square(concentration)) + 2 * concentration);
  const X width = sqrt(least_ratio / (least_ratio + 2 * concentration));
  X accepted = kNotANumber;
  MYRIAD_NO_UNROLL
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    const X tangent = cauchy_rng(random, 0, width);  // of half the angle
    const X ratio = least_ratio + 2 * concentration * square(tangent) / (1 + square(tangent));
    accepted = select(random.uniform() <= ratio * exp(1 - ratio), tangent, accepted);
  }
  return location - 2 * kPi * floor(location / (2 * kPi)) + 2 * atan(accepted);
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X lognormal_rng(Source& random, Given<X> location, Given<X> scale) {
  return exp(random.normal(location, scale));
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X inv_chi_square_rng(Source& random, Given<X> degrees) {
  return 1 / random.chi_square(degrees);
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X scaled_inv_chi_square_rng(Source& random, Given<X> degrees, Given<X> scale) {
  return degrees * square(scale) / random.chi_square(degrees);
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X frechet_rng(Source& random, Given<X> shape, Given<X> scale) {
  return scale / random.weibull(shape, 1);
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X rayleigh_rng(Source& random, Given<X> scale) {
  return scale * sqrt(random.exponential(0.5));
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X loglogistic_rng(Source& random, Given<X> scale, Given<X> shape) {
  return scale * exp(random.logistic(0, 1 / shape));
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X pareto_rng(Source& random, Given<X> minimum, Given<X> shape) {
  return minimum * exp(random.exponential(shape));
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X pareto_type_2_rng(Source& random, Given<X> location, Given<X> scale, Given<X> shape) {
  return location + scale * expm1(random.exponential(shape));
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X beta_proportion_rng(Source& random, Given<X> mean, Given<X> precision) {
  return random.beta(mean * precision, (1 - mean) * precision);
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X beta_binomial_rng(Source& random, Given<X> trials, Given<X> a, Given<X> b) {
  return random.binomial(trials, random.beta(a, b));
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X beta_neg_binomial_rng(Source& random, Given<X> successes, Given<X> a, Given<X> b) {
  const X above = random.gamma(a, 1);
  return random.neg_binomial(successes, above / random.gamma(b, 1));
}

/// A geometric law whose chance is a power of a uniform draw.
template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X yule_simon_rng(Source& random, Given<X> shape) {
  const X log_failure = newer::log1m_exp(-random.exponential(shape));
  return 1 + floor(log(random.uniform()) / log_failure);
}

template <class Source, class X = typename Source::Real>
MYRIAD_INLINE X discrete_range_rng(Source& random, Given<X> lower, Given<X> upper) {
  return lesser(lower + floor(random.uniform() * (upper - lower + 1)), upper);
}

/// By inversion, over the outcomes outside which Hoeffding's bound leaves under 1e-17.
template <class Source, class X = typename Source::Real>
MYRIAD_OUTLINE X hypergeometric_rng(Source& random, Given<X> draws, Given<X> successes, Given<X> failures) {
  const X u = random.uniform();
  const X mean = draws * successes / greater<X>(successes + failures, 1);
  const X reach = 4.5 * sqrt(lesser(draws, lesser(successes, failures))) + 1;
  const X last = lesser(lesser(draws, successes), mean + reach);
  const X first = greater(greater<X>(draws - failures, 0), floor(mean - reach));
  X below = 0;
  X count = first;
  for (int k = 0; goes_on(first + (k + 1) <= last); ++k) {
    below += exp(hypergeometric_lpmf<X>(first + k, draws, successes, failures));
    count += select(below < u && first + (k + 1) <= last, 1, 0);
  }
  return count;
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail::formulas
// NOLINTEND(performance-unnecessary-value-param)

namespace myriad::distributions {

using detail::formulas::beta_binomial_rng, detail::formulas::beta_neg_binomial_rng,
    detail::formulas::beta_proportion_rng, detail::formulas::cauchy_rng, detail::formulas::discrete_range_rng,
    detail::formulas::double_exponential_rng, detail::formulas::exp_mod_normal_rng, detail::formulas::frechet_rng,
    detail::formulas::gumbel_rng, detail::formulas::hypergeometric_rng, detail::formulas::inv_chi_square_rng,
    detail::formulas::loglogistic_rng, detail::formulas::lognormal_rng, detail::formulas::pareto_rng,
    detail::formulas::pareto_type_2_rng, detail::formulas::rayleigh_rng, detail::formulas::scaled_inv_chi_square_rng,
    detail::formulas::skew_double_exponential_rng, detail::formulas::skew_normal_rng, detail::formulas::von_mises_rng,
    detail::formulas::yule_simon_rng;

}  // namespace myriad::distributions
