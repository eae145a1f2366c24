// The normal law's quantiles, and Owen's T function.
#pragma once

#include "myriad/model/distributions/elementary.hpp"

// NOLINTBEGIN(performance-unnecessary-value-param): as in densities.hpp
namespace myriad::detail::formulas {
inline namespace MYRIAD_TARGET {

/// Beyond this a float cannot hold a normal tail, and its asymptotic series has reached a double's rounding.
MYRIAD_CONSTANT double kFarNormal = 12;

template <class X>
MYRIAD_INLINE X log_normal_density(X z) {
  return -0.5 * square(z) - kLogRootTwoPi;
}

/// The log of Mills' ratio: the upper tail over the density.
template <class X>
MYRIAD_OUTLINE X log_mills_ratio(const X z) {
  const X near = log(normal_cdf(-z)) - log_normal_density(z);
  if (!any_of(z > kFarNormal)) return near;
  const X step = square(1 / z);
  X series = 1;
  for (int odd = 23; odd > 0; odd -= 2) series = 1 - odd * step * series;
  return select(z > kFarNormal, log(series / z), near);
}

/// The z from 0 on whose upper tail has that log, and has `inner` between it and 0. Formula 26.2.23 of Abramowitz and
/// Stegun, and two of Halley's steps.
template <class X>
MYRIAD_OUTLINE X normal_distance(const X log_tail, const X inner) {
  const X t = sqrt(-2 * log_tail);
  X z = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  for (int step = 0; step < 2; ++step) {
    const X log_ratio = log_mills_ratio(z);
    const X miss = select(inner < 0.25, log1p((inner - 0.5 * erf(kRootHalf * z)) / (0.5 - inner)),
                          log_ratio + log_normal_density(z) - log_tail);
    const X newton = miss * exp(log_ratio);
    z += newton / (1 + 0.5 * newton * select(z > kFarNormal, 1 / z, exp(-log_ratio) - z));
  }
  return select(log_tail == -kInfinity, kInfinity, select(inner < 1e-9, 2.5066282746310007 * inner, z));
}

/// Stan's inv_Phi too.
template <class X>
MYRIAD_INLINE X std_normal_qf(X p) {
  const Plain<X> at = without_slopes(p);
  const Plain<X> z = signed_as(at - 0.5, normal_distance(log(lesser(at, 1 - at)), abs(at - 0.5)));
  return with_slope<X>(z, p, exp(-log_normal_density(z)));
}

template <class X>
MYRIAD_INLINE X std_normal_log_qf(X log_p) {
  using Real = Plain<X>;
  const Real at = without_slopes(log_p);
  const Real excess = 0.5 * expm1(at + kLogTwo);
  const Real z = signed_as(excess, normal_distance<Real>(select(excess < 0, at, log(-expm1(at))), abs(excess)));
  return with_slope<X>(z, log_p, exp(log_mills_ratio(-z)));
}

template <class X>
MYRIAD_INLINE X inv_erfc(X x) {
  return -kRootHalf * std_normal_qf(0.5 * x);
}

/// Within this many standard deviations lies all of a normal law that a double can tell.
MYRIAD_CONSTANT double kNormalReach = 8.6;

/// T(h, a) exp(h^2 / 2), for h and a from 0 on.
template <class X>
MYRIAD_OUTLINE X scaled_owens_t(const X h, const X a) {
  // Owen (1956) gives T(h, a) for a above 1 from T(a h, 1 / a).
  const auto wide = a > 1;
  const X far = select(h == 0, 0, a * h);
  const X height = select(wide, far, h);
  const X end = lesser<X>(select(wide, 1 / a, a), kNormalReach / height);
  const X direct =
      integrate_even(end, [&](const X& x) { return exp(-0.5 * square(height * x)) / (1 + x * x); }) / (2 * kPi);
  if (!any_of(wide)) return direct;
  const X fall = exp(0.5 * (h - far) * (h + far));
  const X tails = exp(log_mills_ratio(h)) * erf(kRootHalf * far) + exp(log_mills_ratio(far)) * fall;
  return select(wide, 0.19947114020071635 * tails - fall * direct, direct);
}

template <class X>
MYRIAD_INLINE X owens_t(X h, X a) {
  using Real = Plain<X>;
  const Real height = without_slopes(h);
  // No wider one differs, and an infinite one would meet a 0.
  const Real width = signed_as(without_slopes(a), lesser<Real>(abs(without_slopes(a)), 1e18));
  const Real level = exp(-0.5 * square(height));
  const Real value = signed_as<Real>(width, select(level == 0, 0, level * scaled_owens_t(abs(height), abs(width))));
  const Real in_height = -0.19947114020071635 * level * erf(kRootHalf * width * height);
  const Real in_width = level * exp(-0.5 * square(width * height)) / (2 * kPi * (1 + square(width)));
  return with_slope(with_slope<X>(value, h, in_height), a, in_width);
}

/// log(2 T(h, infinity) - 2 T(h, a)) + h^2 / 2, for h and a from 0 on: the short tail of a skew normal law.
template <class X>
MYRIAD_OUTLINE X log_scaled_owens_rest(const X h, const X a) {
  const X start = a * h;
  // Near the origin the integrand's poles come close, but then the difference loses little.
  const auto central = square(h) + square(start) < 1;
  X value = 0;
  if (any_of(central)) value = log(exp(log_mills_ratio(h) - kLogRootTwoPi) - 2 * scaled_owens_t(h, a));
  if (!any_of(!central)) return value;
  constexpr double kSquaredReach = kNormalReach * kNormalReach;
  const X length = kSquaredReach / (start + sqrt(square(start) + kSquaredReach));
  const X rest =
      integrate(length, [&](const X& u) { return exp(-u * (start + 0.5 * u)) / (square(h) + square(start + u)); });
  return select(central, value, log(rest * h) - kLogPi - 0.5 * square(start));
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail::formulas
// NOLINTEND(performance-unnecessary-value-param)

namespace myriad::distributions {

MYRIAD_PUBLIC_FUNCTION(std_normal_qf)
MYRIAD_PUBLIC_FUNCTION(std_normal_log_qf)
MYRIAD_PUBLIC_FUNCTION(inv_erfc)
MYRIAD_PUBLIC_FUNCTION(owens_t)

}  // namespace myriad::distributions
