// Continuous laws with a lower bound, or with two bounds. Names and arguments are Stan's.
#pragma once

#include "myriad/model/distributions/unbounded_laws.hpp"

// NOLINTBEGIN(performance-unnecessary-value-param): as in densities.hpp
namespace myriad::detail::formulas {
inline namespace MYRIAD_TARGET {

template <class X>
MYRIAD_INLINE X lognormal_tail(Tail tail, X y, X location, X scale) {
  return normal_tail(tail, log_of_positive(y), location, scale);
}

template <class X>
MYRIAD_INLINE X exponential_tail(Tail tail, X y, X rate) {
  return tail_from_upper<X>(tail, newer::exponential_lccdf(y, rate)) + nan_unless<X>(rate > 0);
}

template <class X>
MYRIAD_INLINE X weibull_tail(Tail tail, X y, X shape, X scale) {
  return tail_from_hazard(tail, shape * (log_of_positive(y) - log(scale))) + nan_unless<X>(shape > 0 && scale > 0);
}

template <class X>
MYRIAD_INLINE X gamma_tail(Tail tail, X y, X shape, X rate) {
  return tail_from_odds(tail, gamma_odds(shape, greater<X>(y, 0) * rate)) + nan_unless<X>(rate > 0);
}

template <class X>
MYRIAD_INLINE X chi_square_tail(Tail tail, X y, X degrees) {
  return gamma_tail<X>(tail, y, 0.5 * degrees, 0.5);
}

template <class X>
MYRIAD_INLINE X inv_gamma_lpdf(X y, X shape, X scale) {
  return inverse_gamma_lpdf(y, shape, scale);
}

template <class X>
MYRIAD_INLINE X inv_gamma_tail(Tail tail, X y, X shape, X scale) {
  return gamma_tail<X>(opposite(tail), select(y <= 0, kInfinity, 1 / y), shape, scale);
}

template <class X>
MYRIAD_INLINE X inv_chi_square_lpdf(X y, X degrees) {
  return inverse_gamma_lpdf(y, 0.5 * degrees, 0.5);
}

template <class X>
MYRIAD_INLINE X inv_chi_square_tail(Tail tail, X y, X degrees) {
  return inv_gamma_tail<X>(tail, y, 0.5 * degrees, 0.5);
}

template <class X>
MYRIAD_INLINE X scaled_inv_chi_square_lpdf(X y, X degrees, X scale) {
  return inverse_gamma_lpdf(y, 0.5 * degrees, 0.5 * degrees * square(scale)) + nan_unless<X>(scale > 0);
}

template <class X>
MYRIAD_INLINE X scaled_inv_chi_square_tail(Tail tail, X y, X degrees, X scale) {
  return inv_gamma_tail(tail, y, 0.5 * degrees, 0.5 * degrees * square(scale)) + nan_unless<X>(scale > 0);
}

template <class X>
MYRIAD_INLINE X frechet_lpdf(X y, X shape, X scale) {
  const X z = shape * (log(scale) - log(y));
  return select(y <= 0, -kInfinity, z - exp(z) - log(y)) + (log(shape) + nan_unless<X>(scale > 0));
}

template <class X>
MYRIAD_INLINE X frechet_tail(Tail tail, X y, X shape, X scale) {
  return tail_from_hazard(opposite(tail), shape * (log(scale) - log_of_positive(y))) +
         nan_unless<X>(shape > 0 && scale > 0);
}

template <class X>
MYRIAD_INLINE X rayleigh_lpdf(X y, X scale) {
  return select(y <= 0 || y == kInfinity, -kInfinity, log(y) - 0.5 * square(y / scale)) - 2 * log(scale);
}

template <class X>
MYRIAD_INLINE X rayleigh_tail(Tail tail, X y, X scale) {
  return tail_from_hazard(tail, 2 * (log_of_positive(y) - log(scale)) - kLogTwo) + nan_unless<X>(scale > 0);
}

template <class X>
MYRIAD_INLINE X loglogistic_lpdf(X y, X scale, X shape) {
  const X z = abs(shape * (log(y) - log(scale)));
  return select(y <= 0, -kInfinity, -z - 2 * log1p_exp(-z) - log(y)) + (log(shape) + nan_unless<X>(scale > 0));
}

template <class X>
MYRIAD_INLINE X loglogistic_tail(Tail tail, X y, X scale, X shape) {
  return tail_from_odds(tail, shape * (log_of_positive(y) - log(scale))) + nan_unless<X>(shape > 0 && scale > 0);
}

template <class X>
MYRIAD_INLINE X pareto_type_2_lpdf(X y, X location, X scale, X shape) {
  return select(y < location, -kInfinity, -(shape + 1) * log1p((y - location) / scale)) + (log(shape) - log(scale));
}

template <class X>
MYRIAD_INLINE X pareto_type_2_tail(Tail tail, X y, X location, X scale, X shape) {
  const X log_upper = -shape * log1p(greater<X>(y - location, 0) / scale);
  return tail_from_upper(tail, log_upper) + nan_unless<X>(scale > 0 && shape > 0);
}

template <class X>
MYRIAD_INLINE X pareto_lpdf(X y, X minimum, X shape) {
  return select(y < minimum, -kInfinity, -(shape + 1) * log(y)) + (log(shape) + shape * log(minimum));
}

template <class X>
MYRIAD_INLINE X pareto_tail(Tail tail, X y, X minimum, X shape) {
  return pareto_type_2_tail(tail, y, minimum, minimum, shape);
}

template <class X>
MYRIAD_INLINE X uniform_tail(Tail tail, X y, X lower, X upper) {
  const X width = upper - lower;
  const X log_lower = log_of_positive(lesser(y - lower, width) / width);
  const X log_upper = log_of_positive(lesser(upper - y, width) / width);
  return tail_from_both(tail, log_lower, log_upper) + nan_unless<X>(lower < upper);
}

template <class X>
MYRIAD_INLINE X beta_tail(Tail tail, X y, X a, X b) {
  return tail_from_odds(tail, beta_odds<X>(a, b, select(y < 0, -kInfinity, select(y > 1, kInfinity, log_odds_of(y)))));
}

template <class X>
MYRIAD_INLINE X beta_proportion_lpdf(X y, X mean, X precision) {
  return beta_lpdf(y, mean * precision, (1 - mean) * precision);
}

template <class X>
MYRIAD_INLINE X beta_proportion_tail(Tail tail, X y, X mean, X precision) {
  return beta_tail(tail, y, mean * precision, (1 - mean) * precision);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail::formulas
// NOLINTEND(performance-unnecessary-value-param)

namespace myriad::distributions {

using myriad::beta_lpdf, myriad::chi_square_lpdf, myriad::exponential_lpdf, myriad::gamma_lpdf, myriad::lognormal_lpdf,
    myriad::uniform_lpdf, newer::exponential_lccdf, newer::exponential_lcdf, newer::weibull_lccdf, newer::weibull_lcdf,
    newer::weibull_lpdf;

MYRIAD_PUBLIC_CDF(exponential)
MYRIAD_PUBLIC_CDF(weibull)
MYRIAD_PUBLIC_DENSITY(inv_gamma_lpdf)
MYRIAD_PUBLIC_DENSITY(inv_chi_square_lpdf)
MYRIAD_PUBLIC_DENSITY(scaled_inv_chi_square_lpdf)
MYRIAD_PUBLIC_DENSITY(frechet_lpdf)
MYRIAD_PUBLIC_DENSITY(rayleigh_lpdf)
MYRIAD_PUBLIC_DENSITY(loglogistic_lpdf)
MYRIAD_PUBLIC_DENSITY(pareto_type_2_lpdf)
MYRIAD_PUBLIC_DENSITY(pareto_lpdf)
MYRIAD_PUBLIC_DENSITY(beta_proportion_lpdf)
MYRIAD_PUBLIC_TAILS(lognormal)
MYRIAD_PUBLIC_TAILS(gamma)
MYRIAD_PUBLIC_TAILS(chi_square)
MYRIAD_PUBLIC_TAILS(inv_gamma)
MYRIAD_PUBLIC_TAILS(inv_chi_square)
MYRIAD_PUBLIC_TAILS(scaled_inv_chi_square)
MYRIAD_PUBLIC_TAILS(frechet)
MYRIAD_PUBLIC_TAILS(rayleigh)
MYRIAD_PUBLIC_TAILS(loglogistic)
MYRIAD_PUBLIC_TAILS(pareto_type_2)
MYRIAD_PUBLIC_TAILS(pareto)
MYRIAD_PUBLIC_TAILS(uniform)
MYRIAD_PUBLIC_TAILS(beta)
MYRIAD_PUBLIC_TAILS(beta_proportion)

}  // namespace myriad::distributions
