// Stan's rounding, trigonometric and hyperbolic functions, logs and links, from the few that every number has.
#pragma once

#include "myriad/model/distributions/formulas.hpp"

// NOLINTBEGIN(performance-unnecessary-value-param): as in densities.hpp
namespace myriad::detail::formulas {
inline namespace MYRIAD_TARGET {

/// `size` with the sign of `x`.
template <class X>
MYRIAD_INLINE X signed_as(X x, X size) {
  return select(x < 0, -size, size);
}

template <class X>
MYRIAD_INLINE X ceil(X x) {
  return -floor(-x);
}

template <class X>
MYRIAD_INLINE X trunc(X x) {
  return signed_as(x, floor(abs(x)));
}

/// Halves go away from 0.
template <class X>
MYRIAD_INLINE X round(X x) {
  const X whole = floor(abs(x));
  return signed_as<X>(x, select(abs(x) - whole >= 0.5, whole + 1, whole));
}

/// Within the rounding of x.
template <class X>
MYRIAD_INLINE X fmod(X x, X y) {
  X ratio = without_slopes(x) / without_slopes(y);
  // A trace would multiply by 1 / y, and may then fall short of a whole number.
  if constexpr (Recorded<X>) {
    if (!ratio.is_constant()) ratio = X::whole(Operation::kQuotient, x, y);
  }
  const X times = formulas::trunc(ratio);
  return select(times == 0, x, x - times * y);
}

template <class X>
MYRIAD_INLINE X fdim(X x, X y) {
  return select(x <= y, 0, x - y);
}

// These two pass over a NaN.
template <class X>
MYRIAD_INLINE X fmin(X x, X y) {
  return select(x < y || y != y, x, y);
}

template <class X>
MYRIAD_INLINE X fmax(X x, X y) {
  return select(x > y || y != y, x, y);
}

template <class X>
MYRIAD_INLINE X hypot(X x, X y) {
  const X unit = without_slopes(greater(abs(x), abs(y)));
  return select(unit == 0 || unit == kInfinity, abs(x) + abs(y), unit * sqrt(square(x / unit) + square(y / unit)));
}

template <class X>
MYRIAD_INLINE X cbrt(X x) {
  return signed_as<X>(x, exp(log(abs(x)) / 3));
}

template <class X>
MYRIAD_INLINE X inv(X x) {
  return 1 / x;
}

template <class X>
MYRIAD_INLINE X inv_sqrt(X x) {
  return 1 / sqrt(x);
}

template <class X>
MYRIAD_INLINE X inv_square(X x) {
  return square(1 / x);
}

template <class X>
MYRIAD_INLINE X exp2(X x) {
  return exp(kLogTwo * x);
}

template <class X>
MYRIAD_INLINE X log2(X x) {
  return log(x) / kLogTwo;
}

template <class X>
MYRIAD_INLINE X log10(X x) {
  return log(x) / 2.302585092994046;
}

template <class X>
MYRIAD_INLINE X tan(X x) {
  return sin(x) / cos(x);
}

template <class X>
MYRIAD_INLINE X asin(X x) {
  return atan(x / sqrt((1 - x) * (1 + x)));
}

template <class X>
MYRIAD_INLINE X acos(X x) {
  return 2 * atan(sqrt((1 - x) / (1 + x)));
}

template <class X>
MYRIAD_INLINE X atan2(X y, X x) {
  const auto steep = abs(y) > abs(x);
  const X angle = atan(X(select(steep, -x, y) / select(steep, y, select(x == 0, 1, x))));
  return angle + signed_as<X>(y, select(steep, kPi / 2, select(x < 0, kPi, 0)));
}

template <class X>
MYRIAD_INLINE X sinh(X x) {
  return 0.5 * (expm1(x) - expm1(-x));
}

/// In a form whose slope does not cancel near 0.
template <class X>
MYRIAD_INLINE X cosh(X x) {
  return 1 + 2 * square(formulas::sinh(0.5 * x));
}

template <class X>
MYRIAD_INLINE X asinh(X x) {
  const X size = abs(x);
  const X near = log1p(size + size * size / (1 + sqrt(1 + size * size)));
  return signed_as<X>(x, select(size > 1e8, log(size) + kLogTwo, near));
}

template <class X>
MYRIAD_INLINE X acosh(X x) {
  return log1p((x - 1) + sqrt(x - 1) * sqrt(x + 1));
}

template <class X>
MYRIAD_INLINE X atanh(X x) {
  return 0.5 * (log1p(x) - log1p(-x));
}

template <class X>
MYRIAD_INLINE X log1m(X x) {
  return log1p(-x);
}

template <class X>
MYRIAD_INLINE X log1m_inv_logit(X x) {
  return -log1p_exp(x);
}

/// log(exp(a) - exp(b))
template <class X>
MYRIAD_INLINE X log_diff_exp(X a, X b) {
  return select(b == -kInfinity, a, a + newer::log1m_exp(b - a));
}

/// log(inv_logit(a) - inv_logit(b))
template <class X>
MYRIAD_INLINE X log_inv_logit_diff(X a, X b) {
  return newer::log1m_exp(b - a) - log1p_exp(-a) - log1p_exp(b);
}

template <class X>
MYRIAD_INLINE X inv_cloglog(X x) {
  return -expm1(-exp(x));
}

/// Stan's Phi_approx.
template <class X>
MYRIAD_INLINE X phi_approx(X x) {
  return inv_logit(x * (1.5976 + 0.07056 * square(x)));
}

template <class X>
MYRIAD_INLINE X binary_log_loss(X y, X p) {
  return -select(y == 0, log1p(-p), log(p));
}

/// Stan's hypergeometric_1F0.
template <class X>
MYRIAD_INLINE X hypergeometric_1f0(X a, X z) {
  return exp(-a * log1p(-z)) + nan_unless<X>(abs(z) < 1);
}

/// The w with w exp(w) = x, from -1 up or from -1 down: a first guess, and then the iteration of Fritsch, Shafer and
/// Crowley (1973), whose error falls as a fourth power.
template <class X>
MYRIAD_OUTLINE X lambert_w(const X x, bool principal) {
  using Real = Plain<X>;
  const Real at = without_slopes(x);
  const Real height = 2.718281828459045 * at + 1;
  // The double nearest to -1 / e lies just below it.
  const Real p = (principal ? 1 : -1) * sqrt(Real(select(height < 0 && height > -3e-16, 0, 2 * height)));
  const Real near_branch = -1 + p * (1 + p * (-1.0 / 3 + p * (11.0 / 72 + p * (-43.0 / 540 + p * (769.0 / 17280)))));
  const Real level = principal ? log1p(at) : log(-at);
  const Real far = principal ? level * (1 - log1p(level) / (2 + level)) : level - log(-level) * (1 - 1 / level);
  Real w = select(abs(p) < 0.8, near_branch, far);
  for (int step = 0; step < 3; ++step) {
    const Real miss = (principal ? log(at / w) : level - log(-w)) - w;
    const Real q = 2 * (1 + w) * (1 + w + miss * (2.0 / 3));
    w *= 1 + miss / (1 + w) * (q - miss) / (q - 2 * miss);
  }
  w = select(abs(p) >= 0.005, w, near_branch);
  w = principal ? select(abs(at) < 1e-20 || at == kInfinity, at, w) : select(at == 0, -kInfinity, w);
  return with_slope<X>(w, x, select(at == 0, 1, w / at / (1 + w)));
}

template <class X>
MYRIAD_INLINE X lambert_w0(X x) {
  return lambert_w(x, true);
}

template <class X>
MYRIAD_INLINE X lambert_wm1(X x) {
  return lambert_w(x, false);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail::formulas
// NOLINTEND(performance-unnecessary-value-param)

namespace myriad::distributions {

using myriad::inv_logit, myriad::log1p_exp, myriad::log_mix, myriad::log_sum_exp, myriad::logit, myriad::multiply_log,
    myriad::square, newer::log1m_exp, newer::log_inv_logit;

MYRIAD_PUBLIC_FUNCTION(ceil)
MYRIAD_PUBLIC_FUNCTION(trunc)
MYRIAD_PUBLIC_FUNCTION(round)
MYRIAD_PUBLIC_FUNCTION(fmod)
MYRIAD_PUBLIC_FUNCTION(fdim)
MYRIAD_PUBLIC_FUNCTION(fmin)
MYRIAD_PUBLIC_FUNCTION(fmax)
MYRIAD_PUBLIC_FUNCTION(hypot)
MYRIAD_PUBLIC_FUNCTION(cbrt)
MYRIAD_PUBLIC_FUNCTION(inv)
MYRIAD_PUBLIC_FUNCTION(inv_sqrt)
MYRIAD_PUBLIC_FUNCTION(inv_square)
MYRIAD_PUBLIC_FUNCTION(exp2)
MYRIAD_PUBLIC_FUNCTION(log2)
MYRIAD_PUBLIC_FUNCTION(log10)
MYRIAD_PUBLIC_FUNCTION(tan)
MYRIAD_PUBLIC_FUNCTION(asin)
MYRIAD_PUBLIC_FUNCTION(acos)
MYRIAD_PUBLIC_FUNCTION(atan2)
MYRIAD_PUBLIC_FUNCTION(sinh)
MYRIAD_PUBLIC_FUNCTION(cosh)
MYRIAD_PUBLIC_FUNCTION(asinh)
MYRIAD_PUBLIC_FUNCTION(acosh)
MYRIAD_PUBLIC_FUNCTION(atanh)
MYRIAD_PUBLIC_FUNCTION(log1m)
MYRIAD_PUBLIC_FUNCTION(log1m_inv_logit)
MYRIAD_PUBLIC_FUNCTION(log_diff_exp)
MYRIAD_PUBLIC_FUNCTION(log_inv_logit_diff)
MYRIAD_PUBLIC_FUNCTION(inv_cloglog)
MYRIAD_PUBLIC_FUNCTION(phi_approx)
MYRIAD_PUBLIC_FUNCTION(binary_log_loss)
MYRIAD_PUBLIC_FUNCTION(hypergeometric_1f0)
MYRIAD_PUBLIC_FUNCTION(lambert_w0)
MYRIAD_PUBLIC_FUNCTION(lambert_wm1)

}  // namespace myriad::distributions
