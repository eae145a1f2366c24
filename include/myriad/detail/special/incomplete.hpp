// The incomplete beta and gamma functions as log odds, log(P / (1 - P)), which hold both tails to full precision.
#pragma once

#include "myriad/detail/special/polygamma.hpp"
#include "myriad/detail/statistics/saddle_point.hpp"

// NOLINTBEGIN(performance-unnecessary-value-param): a GPU keeps the arguments in registers
namespace myriad::detail::special {
inline namespace MYRIAD_TARGET {

/// One shape of a beta law, and the share x or 1 - x that goes with it.
template <class X>
struct BetaSide {
  X shape, share, log_share;
};

/// Whether adding `step` changes `sum`, or its slope.
template <class X>
MYRIAD_INLINE auto still_changes(const X& sum, const X& step) {
  constexpr double kRounding = 1e-16;
  if constexpr (requires { sum.slope; }) {
    return still_changes(sum.value, step.value) || still_changes(sum.slope[0], step.slope[0]);
  } else {
    return abs(step) > kRounding * abs(sum);
  }
}

/// stirling_error, for any x above 0.
template <class X>
MYRIAD_OUTLINE X whole_stirling_error(const X x) {
  const auto small = x < kStirlingFrom;
  if (!any_of(small)) return stirling_error(x);
  return select(small, lgamma(x) - (x - 0.5) * log(x) + x - kLogRootTwoPi, stirling_error(x));
}

/// That side's part of -log(x^a (1 - x)^b / B(a, b)), in Loader's form. `excess` is share * total - shape.
template <class X>
MYRIAD_OUTLINE X side_deviance(const BetaSide<X>& side, const X total, const X excess) {
  const X log_ratio =
      select(side.share > 1e-290, log(side.share * total / side.shape), side.log_share + log(total) - log(side.shape));
  const auto near = excess < side.shape && -2 * excess < side.shape;
  return select(near, half_deviance(side.shape, excess), excess - side.shape * log_ratio) +
         whole_stirling_error(side.shape);
}

/// log I_x(a, b) for x up to about the mean, by the continued fraction of DiDonato and Morris (1992), summed by
/// Steed's method. At the mean it takes about 5 min(a, b)^(1/3) terms. NaN if it has not converged.
template <class X>
MYRIAD_INLINE X log_beta_by_fraction(const BetaSide<X>& near, const BetaSide<X>& far) {
  constexpr int kMostTerms = 100'000;
  const X& a = near.shape;
  const X& b = far.shape;
  const X& x = near.share;
  const X total = a + b;
  const X shortfall = a * far.share - b * x;
  X fraction = a / (a + 1) * (shortfall + 1);
  X step = -1;
  X ratio = 1;
  auto live = fraction > 0;
  MYRIAD_NO_UNROLL
  for (int m = 1; m <= kMostTerms && any_of(live); ++m) {
    const X inverse = 1 / (a + (2 * m - 1));
    const X shared = m * ((b - m) * x);
    const X above = (a + (m - 1)) * inverse * ((total + (m - 1)) * x * inverse) * shared * ratio;
    const X below = m + shared * inverse + (a + m) / (a + (2 * m + 1)) * (shortfall + (m + 1) + m * far.share);
    ratio = 1 / (m == 1 ? below : below + above);
    step *= -above * ratio;
    fraction += select(live, step, 0);
    live = live && still_changes(fraction, step);
  }
  const X deviance = side_deviance(near, total, -shortfall) + side_deviance(far, total, shortfall);
  const X log_height = whole_stirling_error(total) - deviance - kLogRootTwoPi;
  return select(live, kNotANumber, log_height + log(sqrt(a) * sqrt(b / total) / fraction));
}

/// The same by its power series, for a first shape so small that the result is near 0.
template <class X, class Condition>
MYRIAD_INLINE X log_beta_by_series(const BetaSide<X>& near, const BetaSide<X>& far, Condition live) {
  constexpr int kMostTerms = 100;
  const X& a = near.shape;
  X power = 1;
  X series = 0;
  MYRIAD_NO_UNROLL
  for (int n = 1; n <= kMostTerms && any_of(live); ++n) {
    power *= (n - far.shape) * near.share / n;
    const X step = power / (a + n);
    series += select(live, step, 0);
    live = live && still_changes(series, step);
  }
  return a * near.log_share + lgamma_step(far.shape, a) - lgamma_step(X(1), a) + log1p(a * series);
}

template <class X>
MYRIAD_OUTLINE X log_odds_of_sides(const BetaSide<X>& lower, const BetaSide<X>& upper) {
  // The usual 1 in place of 0.75 would let the fraction begin at 0.
  const auto turned = (lower.shape + 0.75) * upper.share < (upper.shape + 0.75) * lower.share;
  const auto either = [&](const BetaSide<X>& a, const BetaSide<X>& b) MYRIAD_INLINE_LAMBDA {
    return BetaSide<X>{select(turned, a.shape, b.shape), select(turned, a.share, b.share),
                       select(turned, a.log_share, b.log_share)};
  };
  const BetaSide<X> near = either(upper, lower);
  const BetaSide<X> far = either(lower, upper);
  X log_tail = log_beta_by_fraction(near, far);
  const auto slight = near.shape < 0.05;
  if (any_of(slight)) log_tail = select(slight, log_beta_by_series(near, far, slight), log_tail);
  const X odds = select(near.log_share == -kInfinity, -kInfinity, log_tail - log(-expm1(log_tail)));
  return select(near.shape > 0 && far.shape > 0, select(turned, -odds, odds), kNotANumber);
}

/// Of I_x(a, b), where `bound` is the log odds of x.
template <class X>
MYRIAD_OUTLINE X beta_log_odds(const X a, const X b, const X bound) {
  const auto low = bound < 0;
  const X log_ratio = -abs(bound);
  const X ratio = exp(log_ratio);
  const X larger = 1 / (1 + ratio);
  const X log_larger = -log1p(ratio);
  return log_odds_of_sides<X>({a, select(low, ratio, 1) * larger, log_larger + select(low, bound, 0)},
                              {b, select(low, 1, ratio) * larger, log_larger - select(low, 0, bound)});
}

/// Of P(shape, x), which is the limit of I_(x / b)(shape, b), and meets it to rounding at this b.
template <class X>
MYRIAD_OUTLINE X gamma_log_odds(const X shape, const X x) {
  const X b = without_slopes(X(0x1p64 * (1 + shape + x)));
  const X share = x / b;
  const X odds = log_odds_of_sides<X>({shape, share, log(x) - log(b)}, {b, 1 - share, -share});
  // Where b overflows, the other terms are below the rounding of x.
  return select(x > 1e280 && shape > 0 && shape < 1e250, x, select(x < 0, kNotANumber, odds));
}

enum class Wanted : uint8_t { kValue, kSlopeInShape, kSlopeInBound };

template <class T>
MYRIAD_INLINE Dual<T, 1> seeded(const Lanes<T>& x, bool varies) {
  Dual<T, 1> result = x;
  result.slope[0] = varies ? 1 : 0;
  return result;
}

// What programs run. Both precisions share the code for doubles.

template <class T>
MYRIAD_OUTLINE Lanes<T> incomplete_beta(Wanted wanted, const Lanes<T> a, const Lanes<T> b, const Lanes<T> bound) {
  if constexpr (std::is_same_v<T, float>) {
    return convert<T>(incomplete_beta(wanted, convert<double>(a), convert<double>(b), convert<double>(bound)));
  } else {
    if (wanted == Wanted::kValue) return beta_log_odds(a, b, bound);
    const bool in_shape = wanted == Wanted::kSlopeInShape;
    return beta_log_odds(seeded(a, in_shape), seeded(b, false), seeded(bound, !in_shape)).slope[0];
  }
}

template <class T>
MYRIAD_OUTLINE Lanes<T> incomplete_gamma(Wanted wanted, const Lanes<T> shape, const Lanes<T> x) {
  if constexpr (std::is_same_v<T, float>) {
    return convert<T>(incomplete_gamma(wanted, convert<double>(shape), convert<double>(x)));
  } else {
    if (wanted == Wanted::kValue) return gamma_log_odds(shape, x);
    const bool in_shape = wanted == Wanted::kSlopeInShape;
    return gamma_log_odds(seeded(shape, in_shape), seeded(x, !in_shape)).slope[0];
  }
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail::special
// NOLINTEND(performance-unnecessary-value-param)
