// Laws on the whole line, and on the circle. Names and arguments are Stan's.
#pragma once

#include "myriad/model/distributions/bessel.hpp"
#include "myriad/model/distributions/normal_functions.hpp"

// NOLINTBEGIN(performance-unnecessary-value-param): as in densities.hpp
namespace myriad::detail::formulas {
inline namespace MYRIAD_TARGET {

/// NaN unless the scale is above 0.
template <class X>
MYRIAD_INLINE X standardised(X y, X location, X scale) {
  return (y - location) * (1 / scale + nan_unless<X>(scale > 0));
}

template <class X>
MYRIAD_INLINE X std_normal_tail(Tail tail, X y) {
  return log_normal_cdf(sign_of(tail) * y);
}

template <class X>
MYRIAD_INLINE X normal_tail(Tail tail, X y, X location, X scale) {
  return std_normal_tail(tail, standardised(y, location, scale));
}

template <class X>
MYRIAD_INLINE X logistic_tail(Tail tail, X y, X location, X scale) {
  return tail_from_odds(tail, standardised(y, location, scale));
}

template <class X>
MYRIAD_INLINE X cauchy_tail(Tail tail, X y, X location, X scale) {
  const X z = standardised(y, location, scale);
  const auto near = abs(z) < 1;
  const X share = atan(X(select(near, abs(z), 1 / abs(z)))) / kPi;
  return tail_from_outer(tail, z, log(X(select(near, 0.5 - share, share))));
}

template <class X>
MYRIAD_INLINE X student_t_tail(Tail tail, X y, X degrees, X location, X scale) {
  const X z = standardised(y, location, scale);
  X outside = tail_from_odds(Tail::kLower, beta_odds<X>(0.5 * degrees, 0.5, log(degrees) - 2 * log(abs(z))));
  // The log of z would lose the slope at 0.
  const auto central = abs(z) < 1e-9;
  if (any_of(central)) outside = select(central, log1p(-2 * exp(log_student_peak(degrees)) * abs(z)), outside);
  return tail_from_outer(tail, z, outside - kLogTwo);
}

template <class X>
MYRIAD_INLINE X double_exponential_lpdf(X y, X location, X scale) {
  return laplace_lpdf(y, location, scale);
}

template <class X>
MYRIAD_INLINE X double_exponential_tail(Tail tail, X y, X location, X scale) {
  const X z = standardised(y, location, scale);
  return tail_from_outer(tail, z, -abs(z) - kLogTwo);
}

/// `share` of it lies below the location.
template <class X>
MYRIAD_INLINE X skew_double_exponential_lpdf(X y, X location, X scale, X share) {
  const X z = (y - location) * (2 / scale);
  return select(z < 0, 1 - share, -share) * z + (log(share) + log1p(-share) - log(scale) + kLogTwo);
}

template <class X>
MYRIAD_INLINE X skew_double_exponential_tail(Tail tail, X y, X location, X scale, X share) {
  const X z = 2 * standardised(y, location, scale);
  const X log_outer = select(z < 0, log(share) + (1 - share) * z, log1p(-share) - share * z);
  return tail_from_outer(tail, z, log_outer) + nan_unless<X>(share >= 0 && share <= 1);
}

template <class X>
MYRIAD_INLINE X gumbel_lpdf(X y, X location, X scale) {
  const X z = (y - location) * (1 / scale);
  return select(y == -kInfinity, y, -z - exp(-z)) - log(scale);
}

template <class X>
MYRIAD_INLINE X gumbel_tail(Tail tail, X y, X location, X scale) {
  return tail_from_hazard(opposite(tail), -standardised(y, location, scale));
}

template <class X>
MYRIAD_INLINE X skew_normal_lpdf(X y, X location, X scale, X slant) {
  const X z = (y - location) * (1 / scale);
  return log_normal_density(z) + log_normal_cdf(slant * z) + (kLogTwo - log(scale));
}

template <class X>
MYRIAD_OUTLINE X skew_normal_tail(Tail tail, const X y, const X location, const X scale, const X slant) {
  using Real = Plain<X>;
  const X z = standardised(y, location, scale);
  const Real at = without_slopes(z);
  const Real a = without_slopes(slant);
  // The logs here are all less that of exp(-z^2 / 2). The long and the short tail add up to twice a normal one.
  const Real short_tail = log_scaled_owens_rest(abs(at), abs(a));
  const Real long_tail = log_diff_exp(log_mills_ratio(abs(at)) + (kLogTwo - kLogRootTwoPi), short_tail);
  const Real outer = select(signed_as(at, a) < 0, short_tail, long_tail);
  const Real in_z = signed_as(at, -exp(log_normal_cdf(a * at) + (kLogTwo - kLogRootTwoPi) - outer));
  const Real in_slant = signed_as(at, exp(-0.5 * square(a * at) - outer) / (kPi * (1 + square(a))));
  const X log_outer = with_slope(with_slope<X>(outer - 0.5 * square(at), z, in_z), slant, in_slant);
  return tail_from_outer<X>(tail, z, select(abs(z) == kInfinity, -kInfinity, log_outer));
}

/// log(exp(k^2 / 2 - k z) Phi(z - k)), whose two factors would cancel far to the left.
template <class X>
MYRIAD_INLINE X log_tilted_normal(X z, X k) {
  const X plain = k * (0.5 * k - z) + log(normal_cdf(z - k));
  const auto far = k - z > kFarNormal;
  return any_of(far) ? select(far, log_normal_density(z) + log_mills_ratio(k - z), plain) : plain;
}

template <class X>
MYRIAD_INLINE X exp_mod_normal_lpdf(X y, X location, X scale, X rate) {
  return log_tilted_normal(standardised(y, location, scale), rate * scale) + log(rate);
}

template <class X>
MYRIAD_OUTLINE X exp_mod_normal_tail(Tail tail, const X y, const X location, const X scale, const X rate) {
  const X z = standardised(y, location, scale);
  const X k = rate * scale;
  const X tilted = log_tilted_normal(z, k);
  const X normal = log_normal_cdf(z);
  const X gap = select(z < 0, log_mills_ratio(k - z) - log_mills_ratio(-z), tilted - normal);
  const X lower = select(z == -kInfinity, z, normal + newer::log1m_exp(gap));
  return tail_from_both(tail, lower, log_sum_exp(log_normal_cdf(-z), tilted)) + nan_unless<X>(rate > 0);
}

/// The log of the height of a von Mises density at its mode.
template <class X>
MYRIAD_INLINE X log_von_mises_peak(X concentration) {
  return nan_unless<X>(concentration >= 0) - log_bessel_i(X(0), concentration, true) - 2 * kLogRootTwoPi;
}

template <class X>
MYRIAD_INLINE X von_mises_lpdf(X y, X location, X concentration) {
  return -2 * concentration * square(sin(0.5 * (y - location))) + log_von_mises_peak(concentration);
}

/// The integral of exp(level - 2 concentration sin(t / 2)^2) from `start`, which lies between 0 and 2 pi, to pi.
template <class X>
MYRIAD_OUTLINE X von_mises_beyond(const X start, const X concentration, const X level) {
  using Real = Plain<X>;
  const X depth = square(sin(0.5 * start));
  // It ends sooner if the density has fallen by exp(-38).
  const Real end_depth = without_slopes(depth) + 19 / without_slopes(concentration);
  const Real short_by = select(end_depth < 1, 2 * formulas::acos(sqrt(end_depth)), 0);
  const X length = (kPi - start) - signed_as<X>(kPi - start, short_by);
  const auto fall = [&](const X& step) { return exp(-2 * concentration * sin(start + 0.5 * step) * sin(0.5 * step)); };
  return integrate(length, fall) * exp(level - 2 * concentration * depth);
}

/// From -pi to pi, wherever the location is.
template <class X>
MYRIAD_OUTLINE X von_mises_tail(Tail tail, const X y, const X location, const X concentration) {
  const X mode = location - 2 * kPi * floor(location / (2 * kPi) + 0.5);
  const X angle = lesser<X>(greater<X>(y, -kPi), kPi) - mode;
  // The arc from y to the end that is not beyond the mode.
  const X near = abs(angle);
  const X far = kPi - signed_as(angle, mode);
  const X level = without_slopes(2 * concentration * lesser(square(sin(0.5 * near)), square(sin(0.5 * far))));
  const X mass = von_mises_beyond(near, concentration, level) - von_mises_beyond(far, concentration, level);
  const X log_mass = select(abs(y) >= kPi, -kInfinity, log_of_positive(mass));
  return tail_from_outer(tail, angle, log_mass - level + log_von_mises_peak(concentration));
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail::formulas
// NOLINTEND(performance-unnecessary-value-param)

namespace myriad::distributions {

using myriad::cauchy_lpdf, myriad::normal_lpdf, myriad::student_t_lpdf, newer::logistic_lpdf, newer::normal_lccdf,
    newer::normal_lcdf, newer::std_normal_lpdf;

MYRIAD_PUBLIC_CDF(normal)
MYRIAD_PUBLIC_DENSITY(double_exponential_lpdf)
MYRIAD_PUBLIC_DENSITY(skew_double_exponential_lpdf)
MYRIAD_PUBLIC_DENSITY(gumbel_lpdf)
MYRIAD_PUBLIC_DENSITY(skew_normal_lpdf)
MYRIAD_PUBLIC_DENSITY(exp_mod_normal_lpdf)
MYRIAD_PUBLIC_DENSITY(von_mises_lpdf)
MYRIAD_PUBLIC_TAILS(std_normal)
MYRIAD_PUBLIC_TAILS(logistic)
MYRIAD_PUBLIC_TAILS(cauchy)
MYRIAD_PUBLIC_TAILS(student_t)
MYRIAD_PUBLIC_TAILS(double_exponential)
MYRIAD_PUBLIC_TAILS(skew_double_exponential)
MYRIAD_PUBLIC_TAILS(gumbel)
MYRIAD_PUBLIC_TAILS(skew_normal)
MYRIAD_PUBLIC_TAILS(exp_mod_normal)
MYRIAD_PUBLIC_TAILS(von_mises)

}  // namespace myriad::distributions
