// The gamma and beta functions, whole and incomplete, and factorials.
#pragma once

#include "myriad/model/distributions/elementary.hpp"

// NOLINTBEGIN(performance-unnecessary-value-param): as in densities.hpp
namespace myriad::detail::formulas {
inline namespace MYRIAD_TARGET {

template <class X>
MYRIAD_INLINE bool is_fixed(const X& x) {
  if constexpr (Recorded<X>) {
    return x.is_constant();
  } else {
    return Scalar<X>;
  }
}

/// Of a number for which `is_fixed` holds.
template <class X>
MYRIAD_INLINE double fixed_value(const X& x) {
  if constexpr (Recorded<X>) {
    return x.offset;
  } else if constexpr (Scalar<X>) {
    return x;
  } else {
    return kNotANumber;
  }
}

/// x less the nearest whole number.
template <class X>
MYRIAD_INLINE X off_whole(X x) {
  return x - floor(x + 0.5);
}

template <class X>
MYRIAD_INLINE auto is_pole(const X& x) {
  return x <= 0 && floor(x) == x;
}

/// Stan's lgamma, which unlike myriad::lgamma takes any x.
template <class X>
MYRIAD_INLINE X log_abs_gamma(X x) {
  if (is_fixed(x)) return std::lgamma(fixed_value(x));
  const X direct = select(x == kInfinity, x, lgamma(X(select(x < 0, 1 - x, x))));
  if (!any_of(x < 0)) return direct;
  return select(x < 0, select(is_pole(x), kInfinity, kLogPi - log(abs(sin(kPi * off_whole(x)))) - direct), direct);
}

template <class X>
MYRIAD_INLINE X tgamma(X x) {
  const X size = exp(log_abs_gamma(x));
  return select(x < 0 && 2 * floor(0.5 * x) != floor(x), -size, size) + nan_unless<X>(!is_pole(x));
}

template <class X>
MYRIAD_INLINE X digamma(X x) {
  const X positive = select(x < 0, 1 - x, x);
  X value = 0;
  if constexpr (Recorded<X>) {
    value = x.is_constant() ? special::digamma(positive.offset) : positive.apply(Operation::kDigamma);
  } else {
    value = special::digamma(positive);
  }
  if (!any_of(x <= 0)) return value;
  const X angle = kPi * off_whole(x);
  return value - select(x < 0, kPi * cos(angle) / sin(angle), 0) + nan_unless<X>(!is_pole(x));
}

template <class X>
MYRIAD_INLINE X trigamma(X x) {
  const X direct = special::trigamma(X(select(x < 0, 1 - x, x)));
  if (!any_of(x < 0)) return direct;
  return select(x < 0, select(is_pole(x), kInfinity, square(kPi / sin(kPi * off_whole(x))) - direct), direct);
}

template <class X>
MYRIAD_INLINE X beta(X a, X b) {
  return exp(lbeta(a, b)) + nan_unless<X>(a >= 0 && b >= 0);
}

/// Of the multivariate gamma function.
template <class X>
MYRIAD_OUTLINE X lmgamma(const X dimension, const X x) {
  X sum = dimension * (dimension - 1) * (kLogPi / 4);
  for (int j = 0; goes_on(j < dimension); ++j) sum += select(j < dimension, log_abs_gamma(x - 0.5 * j), 0);
  return sum;
}

/// lgamma(x + n) - lgamma(x), for x above 0.
template <class X>
MYRIAD_OUTLINE X log_rising_factorial(const X x, const X n) {
  const auto large = x >= kStirlingFrom && x + n >= kStirlingFrom;
  X value = 0;
  if (any_of(!large)) value = log_abs_gamma(x + n) - lgamma(x);
  if (any_of(large)) value = select(large, lgamma_rise(x, n) + n * log(x), value);
  return value + nan_unless<X>(x > 0);
}

/// lgamma(x + 1) - lgamma(x + 1 - n), for x above 0.
template <class X>
MYRIAD_INLINE X log_falling_factorial(X x, X n) {
  return nan_unless<X>(x > 0) - log_rising_factorial(x + 1, -n);
}

/// x (x + step) (x + 2 step)..., with n factors.
template <class X>
MYRIAD_OUTLINE X stepped_product(const X x, const X n, double step) {
  // So many overflow, unless one is 0.
  constexpr int kMostFactors = 400;
  X product = 1;
  for (int k = 0; k < kMostFactors && any_of(k < n); ++k) product *= select(k < n, x + k * step, 1);
  const X zero_at = -step * x;
  if (any_of(n > 170)) product = select(n > 170 && is_pole(-zero_at) && zero_at < n, 0, product);
  return product + nan_unless<X>(n >= 0);
}

template <class X>
MYRIAD_INLINE X rising_factorial(X x, X n) {
  return stepped_product(x, n, 1);
}

template <class X>
MYRIAD_INLINE X falling_factorial(X x, X n) {
  return stepped_product(x, n, -1);
}

/// Of whole numbers from 0 on. In doubles it is exact up to 1e12.
template <class X>
MYRIAD_INLINE X choose(X n, X k) {
  return floor(exp(lchoose(n, k)) + 0.5) + nan_unless<X>(n >= 0 && k >= 0);
}

/// One of the table's operations, on three traced numbers.
template <Recorded X>
X record_plain(Operation operation, const X& a, const X& b, const X& c) {
  return X::record(operation, 0, {{a.as_node()}, {b.as_node()}, {c.as_node()}});
}

/// The log odds of P(shape, x).
template <class X>
MYRIAD_INLINE X gamma_odds(X shape, X x) {
  if constexpr (Scalar<X>) {
    return gamma_log_odds(shape, x);
  } else if constexpr (Recorded<X>) {
    if (shape.is_constant() && x.is_constant()) return gamma_log_odds(shape.offset, x.offset);
    X odds = X::whole(Operation::kGammaOdds, shape, x);
    if (!shape.is_constant()) odds = odds.with_slope(shape, X::whole(Operation::kGammaOddsInShape, shape, x));
    return x.is_constant() ? odds : odds.with_slope(x, X::whole(Operation::kGammaOddsInBound, shape, x));
  } else if constexpr (std::is_same_v<X, Plain<X>>) {
    return incomplete_gamma(Wanted::kValue, shape, x);
  } else {
    const X odds = incomplete_gamma(Wanted::kValue, shape.value, x.value);
    return with_slope(with_slope(odds, shape, incomplete_gamma(Wanted::kSlopeInShape, shape.value, x.value)), x,
                      incomplete_gamma(Wanted::kSlopeInBound, shape.value, x.value));
  }
}

/// What is wanted of beta_odds, from numbers without slopes.
template <class Real>
MYRIAD_INLINE Real part_of_beta_odds(Wanted wanted, Real a, Real b, Real bound) {
  if constexpr (Scalar<Real>) {
    const double odds = beta_log_odds(a, b, bound);
    if (wanted == Wanted::kValue) return odds;
    // Plain numbers only ask for the slope in the bound, to invert the function.
    return exp(log1p_exp(odds) + log1p_exp(-odds) - a * log1p_exp(-bound) - b * log1p_exp(bound) - lbeta(a, b));
  } else if constexpr (Recorded<Real>) {
    if (a.is_constant() && b.is_constant() && bound.is_constant())
      return part_of_beta_odds(wanted, a.offset, b.offset, bound.offset);
    const Operation slope = wanted == Wanted::kSlopeInShape ? Operation::kBetaOddsInShape : Operation::kBetaOddsInBound;
    return record_plain(wanted == Wanted::kValue ? Operation::kBetaOdds : slope, a, b, bound);
  } else {
    return incomplete_beta(wanted, a, b, bound);
  }
}

/// The log odds of I_x(a, b), where `bound` is the log odds of x.
template <class X>
MYRIAD_INLINE X beta_odds(X a, X b, X bound) {
  const auto part = [](Wanted wanted, const X& first, const X& second, const X& at) {
    if constexpr (requires { at.slope; }) {
      return part_of_beta_odds(wanted, first.value, second.value, at.value);
    } else {
      return part_of_beta_odds(wanted, first, second, at);
    }
  };
  X odds = part(Wanted::kValue, a, b, bound);
  if constexpr (Recorded<X> || !std::is_same_v<X, Plain<X>>) {
    if (!is_fixed(a)) odds = with_slope(odds, a, part(Wanted::kSlopeInShape, a, b, bound));
    if (!is_fixed(b)) odds = with_slope(odds, b, -part(Wanted::kSlopeInShape, b, a, -bound));
    if (!is_fixed(bound)) odds = with_slope(odds, bound, part(Wanted::kSlopeInBound, a, b, bound));
  }
  return odds;
}

/// In a form that keeps the precision of a p near 0 or 1.
template <class X>
MYRIAD_INLINE X log_odds_of(X p) {
  return log(p) - log1p(-p);
}

template <class X>
MYRIAD_INLINE X gamma_p(X shape, X x) {
  return inv_logit(gamma_odds(shape, x));
}

template <class X>
MYRIAD_INLINE X gamma_q(X shape, X x) {
  return inv_logit(-gamma_odds(shape, x));
}

template <class X>
MYRIAD_INLINE X inc_beta(X a, X b, X x) {
  const auto at_one_end = (a == 0 && b > 0) || (b == 0 && a > 0);
  return select(at_one_end && x >= 0 && x <= 1, select(a == 0, 1, 0), inv_logit(beta_odds(a, b, log_odds_of(x))));
}

/// By Newton's method on the log odds, which are nearly straight in both tails. NaN if it has not converged.
template <class X>
MYRIAD_OUTLINE X inv_inc_beta(const X a, const X b, const X p) {
  constexpr int kSteps = 20;
  using Real = Plain<X>;
  const Real first = without_slopes(a);
  const Real second = without_slopes(b);
  const X goal = log_odds_of(p);
  Real bound = log(first) - log(second);
  const auto slope = [&] { return part_of_beta_odds(Wanted::kSlopeInBound, first, second, bound); };
  for (int step = 0; step < kSteps; ++step)
    bound += (without_slopes(goal) - part_of_beta_odds(Wanted::kValue, first, second, bound)) / slope();
  // The last step carries the slopes.
  const X miss = goal - beta_odds<X>(a, b, bound);
  const X x = inv_logit(X(bound) + miss / X(slope())) + nan_unless<X>(abs(miss) < 1e-4 * (1 + abs(goal)));
  return select(p == 0 || p == 1, p, x) + nan_unless<X>(a > 0 && b > 0);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail::formulas
// NOLINTEND(performance-unnecessary-value-param)

namespace myriad::distributions {

using myriad::lbeta, myriad::lchoose, myriad::lgamma;

MYRIAD_PUBLIC_FUNCTION(log_abs_gamma)
MYRIAD_PUBLIC_FUNCTION(tgamma)
MYRIAD_PUBLIC_FUNCTION(digamma)
MYRIAD_PUBLIC_FUNCTION(trigamma)
MYRIAD_PUBLIC_FUNCTION(beta)
MYRIAD_PUBLIC_FUNCTION(lmgamma)
MYRIAD_PUBLIC_FUNCTION(log_rising_factorial)
MYRIAD_PUBLIC_FUNCTION(log_falling_factorial)
MYRIAD_PUBLIC_FUNCTION(rising_factorial)
MYRIAD_PUBLIC_FUNCTION(falling_factorial)
MYRIAD_PUBLIC_FUNCTION(choose)
MYRIAD_PUBLIC_FUNCTION(gamma_p)
MYRIAD_PUBLIC_FUNCTION(gamma_q)
MYRIAD_PUBLIC_FUNCTION(inc_beta)
MYRIAD_PUBLIC_FUNCTION(inv_inc_beta)

}  // namespace myriad::distributions
