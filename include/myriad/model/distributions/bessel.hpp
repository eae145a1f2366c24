// Bessel functions. Formulas are from chapter 10 of the Digital Library of Mathematical Functions.
#pragma once

#include "myriad/model/distributions/gamma_functions.hpp"

// NOLINTBEGIN(performance-unnecessary-value-param): as in densities.hpp
namespace myriad::detail::formulas {
inline namespace MYRIAD_TARGET {

MYRIAD_CONSTANT double kEuler = 0.5772156649015329;

/// Debye's polynomials: U_k(p) is the sum over j of `of[k][j]` p^(k + 2 j).
struct DebyePolynomials {
  static constexpr int kCount = 11;
  double of[kCount][kCount] = {{1}};
};

/// By 10.41.9.
constexpr DebyePolynomials debye_polynomials() {
  DebyePolynomials table;
  for (int k = 0; k + 1 < DebyePolynomials::kCount; ++k) {
    for (int j = 0; j <= k; ++j) {
      const double power = k + 2 * j;
      table.of[k + 1][j] += table.of[k][j] * (power / 2 + 1 / (8 * (power + 1)));
      table.of[k + 1][j + 1] -= table.of[k][j] * (power / 2 + 5 / (8 * (power + 3)));
    }
  }
  return table;
}

MYRIAD_CONSTANT DebyePolynomials kDebye = debye_polynomials();

/// log I_order(z), less z if `scaled`. The power series near the origin, and Debye's expansion elsewhere.
template <class X>
MYRIAD_OUTLINE X log_bessel_i(const X order, const X z, bool scaled) {
  constexpr int kTerms = 52;
  const X radius = formulas::hypot(order, z);
  const auto near = radius < 40;
  X value = 0;
  if (any_of(near)) {
    const X quarter = 0.25 * square(z);
    X series = 0;
    MYRIAD_NO_UNROLL
    for (int k = kTerms; k > 0; --k) series = (1 + series) * quarter / (k * (order + k));
    value = multiply_log(order, 0.5 * z) - select(order == 0, 0, lgamma(order + 1)) + log1p(series);
    // What the select hides of lgamma's slope; it is there to give exactly 0.
    value -= select(order == 0, -kEuler * order, 0) + (scaled ? z : X(0));
  }
  if (!any_of(!near)) return value;
  const X inverse = 1 / radius;
  const X p_squared = square(order * inverse);
  X series = 0;
  MYRIAD_NO_UNROLL
  for (int k = DebyePolynomials::kCount - 1; k > 0; --k) {
    X polynomial = 0;
    for (int j = k; j >= 0; --j) polynomial = polynomial * p_squared + kDebye.of[k][j];
    series = (series + polynomial) * inverse;
  }
  const X excess = order * (order / (radius + z));
  const X far = (scaled ? excess : radius) - times_unless_zero(order, log1p((order + excess) / z)) - 0.5 * log(radius);
  return select(near, value, far + log1p(series) - kLogRootTwoPi);
}

template <class X>
MYRIAD_INLINE X log_modified_bessel_first_kind(X order, X z) {
  return select(z == kInfinity, z, log_bessel_i(order, z, false)) + nan_unless<X>(order >= -1 && z >= 0);
}

/// (-1)^n
template <class X>
MYRIAD_INLINE X parity_sign(X n) {
  return 1 - 2 * (n - 2 * floor(0.5 * n));
}

// The orders below are whole numbers.

template <class X>
MYRIAD_INLINE X modified_bessel_first_kind(X order, X z) {
  const X size = exp(log_bessel_i(abs(order), abs(z), false));
  return select(z == 0 && abs(order) == 1, 0.5 * z, select(z < 0, parity_sign(order) * size, size));
}

/// A Bessel function of some order, and of the next.
template <class X>
struct BesselPair {
  X lower, upper;
};

/// From orders 0 and 1 to `order` and the next, by C_(k+1) = 2 k C_k / z + sign C_(k-1).
template <class X>
MYRIAD_INLINE BesselPair<X> raise_order(BesselPair<X> pair, const X& order, const X& z, double sign) {
  const X inverse = 2 / z;
  for (int k = 1; goes_on(k <= order); ++k) {
    // What has overflowed stays so.
    const X next = select(abs(pair.upper) == kInfinity, pair.upper, k * inverse * pair.upper + sign * pair.lower);
    pair = {select(k <= order, pair.upper, pair.lower), select(k <= order, next, pair.upper)};
  }
  return pair;
}

/// K_0 and K_1: up to 2 by 10.31.2 and its slope, and beyond by the trapezoid rule on 10.32.9.
template <class X>
MYRIAD_OUTLINE BesselPair<X> first_bessel_k(const X z) {
  BesselPair<X> series{0, 0};
  X term = 1;
  X level = -(log(0.5 * z) + kEuler);
  MYRIAD_NO_UNROLL
  for (int k = 0; k < 14; ++k) {
    series = {series.lower + term * level, series.upper + term * (1 - 2 * k * level)};
    term *= square(z) * (0.25 / square(k + 1));
    level += 1.0 / (k + 1);
  }
  constexpr double kStep = 0.3;
  BesselPair<X> integral{0, 0};
  MYRIAD_NO_UNROLL
  for (int k = 0; k < 22; ++k) {
    const double squared = square(k * kStep);
    const X weight = (k == 0 ? 1 : 2) * kStep * std::exp(-squared) / sqrt(2 * z + squared);
    integral = {integral.lower + weight, integral.upper + weight * (1 + squared / z)};
  }
  const X fall = exp(-z);
  return {select(z <= 2, series.lower, fall * integral.lower), select(z <= 2, series.upper / z, fall * integral.upper)};
}

template <class X>
MYRIAD_OUTLINE X modified_bessel_second_kind(const X order, const X z) {
  const Plain<X> n = abs(without_slopes(order));
  const Plain<X> at = without_slopes(z);
  const BesselPair<Plain<X>> pair = raise_order(first_bessel_k(at), n, at, 1);
  return with_slope<X>(select(at == 0, kNotANumber, pair.lower), z, n / at * pair.lower - pair.upper);
}

/// From here on Hankel's expansion reaches rounding.
MYRIAD_CONSTANT double kHankelFrom = 20;

/// J or Y of orders 0 and 1, by 10.17.3 and 10.17.4.
template <class X>
MYRIAD_OUTLINE BesselPair<X> hankel_expansion(const X z, bool second_kind) {
  const X cosine = second_kind ? sin(z) - cos(z) : cos(z) + sin(z);
  const X sine = second_kind ? -cos(z) - sin(z) : sin(z) - cos(z);
  const X inverse = 1 / z;
  const auto of_order = [&](int order, const X& first, const X& second) {
    X even = 1;
    X odd = 0;
    MYRIAD_NO_UNROLL
    for (int k = 26; k > 0; --k) {
      const X ratio = (4.0 * order - square(2 * k - 1)) / (8 * k) * inverse;
      const X before = even;
      even = 1 - ratio * odd;
      odd = ratio * before;
    }
    return (even * first - odd * second) / sqrt(kPi * z);
  };
  return {of_order(0, cosine, sine), of_order(1, sine, -cosine)};
}

/// J of `order` and the next, or Y of orders 0 and 1, for z up to the order or kHankelFrom. Miller's recurrence runs on
/// the ratios J_k / J_(k-1), and on sums that are in units of J_(k-1). Y is from Neumann's series, 10.23.16.
template <class X>
MYRIAD_OUTLINE BesselPair<X> miller_recurrence(const X order, const X z, bool second_kind) {
  int start = 56;
  while (goes_on(start < order + 12 + 12 * formulas::cbrt(order))) start += 8;
  X ratio = 0;
  X evens = 0;
  BesselPair<X> neumann{0, 0};
  BesselPair<X> wanted{1, 1};
  MYRIAD_NO_UNROLL
  for (int k = start; k > 0; --k) {
    ratio = z / (2 * k - z * ratio);
    const int half = k / 2;
    const double sign = half % 2 == 0 ? 1 : -1;
    evens = ratio * (evens + (k % 2 == 0 ? 2 : 0));
    neumann.lower = ratio * (neumann.lower + (k % 2 == 0 ? -2 * sign / half : 0));
    neumann.upper = ratio * (neumann.upper + (k % 2 == 0 ? 0 : -sign / (half + 1) - (half > 0 ? sign / half : 0)));
    wanted = {select(k <= order, wanted.lower * ratio, 1), select(k <= order + 1, wanted.upper * ratio, 1)};
  }
  const X first = 1 / (1 + evens);
  if (!second_kind) return {first * wanted.lower, first * wanted.upper};
  const X level = log(0.5 * z) + kEuler;
  return {2 / kPi * first * (level + neumann.lower), 2 / kPi * first * (level * ratio - 1 / z + neumann.upper)};
}

template <class X>
MYRIAD_OUTLINE X bessel_first_kind(const X order, const X z) {
  using Real = Plain<X>;
  const Real n = abs(without_slopes(order));
  const Real at = abs(without_slopes(z));
  const BesselPair<Real> near = miller_recurrence(n, at, false);
  const BesselPair<Real> far = raise_order(hankel_expansion(at, false), n, at, -1);
  const auto is_far = at > kHankelFrom && at > n;
  const Real value = select(is_far, far.lower, near.lower);
  const Real slope = select(at == 0, select(n == 1, 0.5, 0), n / at * value - select(is_far, far.upper, near.upper));
  return with_slope<X>(value, abs(z), slope) * select(order < 0, parity_sign(order), 1) *
         select(z < 0, parity_sign(order), 1);
}

template <class X>
MYRIAD_OUTLINE X bessel_second_kind(const X order, const X z) {
  using Real = Plain<X>;
  const Real n = abs(without_slopes(order));
  const Real at = without_slopes(z);
  const BesselPair<Real> near = miller_recurrence(Real(0), at, true);
  const BesselPair<Real> far = hankel_expansion(at, true);
  const auto is_far = at > kHankelFrom;
  const BesselPair<Real> pair =
      raise_order<Real>({select(is_far, far.lower, near.lower), select(is_far, far.upper, near.upper)}, n, at, -1);
  return with_slope<X>(select(at > 0, pair.lower, kNotANumber), z, n / at * pair.lower - pair.upper) *
         select(order < 0, parity_sign(order), 1);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail::formulas
// NOLINTEND(performance-unnecessary-value-param)

namespace myriad::distributions {

MYRIAD_PUBLIC_FUNCTION(log_modified_bessel_first_kind)
MYRIAD_PUBLIC_FUNCTION(modified_bessel_first_kind)
MYRIAD_PUBLIC_FUNCTION(modified_bessel_second_kind)
MYRIAD_PUBLIC_FUNCTION(bessel_first_kind)
MYRIAD_PUBLIC_FUNCTION(bessel_second_kind)

}  // namespace myriad::distributions
