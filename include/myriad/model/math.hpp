// Functions for a model's numbers. Each takes `Real`s, plain numbers, or a mixture.
#pragma once

#include "myriad/detail/autodiff/dual.hpp"
#include "myriad/detail/autodiff/operation.hpp"
#include "myriad/detail/binding/newer_names.hpp"
#include "myriad/model/arrays.hpp"

// Numbers are passed by value: the bounds check of a model's trial lets a reference point one past an array's end.
// NOLINTBEGIN(performance-unnecessary-value-param)
namespace myriad {

MYRIAD_CONSTANT double kInfinity = __builtin_huge_val();
MYRIAD_CONSTANT double kPi = 3.141592653589793;
MYRIAD_CONSTANT double kLogRootTwoPi = 0.9189385332046727;

// For plain numbers; argument-dependent lookup finds those for a `Real`.
using std::abs, std::atan, std::cos, std::erf, std::erfc, std::exp, std::expm1, std::floor, std::lgamma, std::log,
    std::log1p, std::pow, std::sin, std::sqrt, std::tanh;

namespace detail {

// The functions on lanes would hide these here.
using std::floor, std::log, std::log1p;

MYRIAD_CONSTANT double kNotANumber = __builtin_nan("");

/// The `Real` among some numbers, or double if there is none.
template <class... Numbers>
using Promoted = decltype((0.0 + ... + std::declval<Numbers>()));

template <class Number>
concept PerChain = requires { typename Number::Element; };

/// A number that records what is done with it: see detail/autodiff/traced.hpp.
template <class Number>
concept Recorded = requires(Number x) { x.frozen(); };

template <class Number>
MYRIAD_INLINE auto without_slopes(const Number& x) {
  if constexpr (requires { x.slope; }) {
    return x.value;
  } else if constexpr (Recorded<Number>) {
    return x.frozen();
  } else {
    return x;
  }
}

}  // namespace detail

/// `a` where the condition holds and `b` elsewhere. It stands in for `if` and `?:` on a `Real`. Both sides are
/// computed, and a NaN on the side not taken does no harm.
template <class T, class A, class B>
MYRIAD_INLINE auto select(const detail::Mask<T>& condition, const A& a, const B& b) {
  using Result = std::conditional_t<detail::Scalar<A> && detail::Scalar<B>, detail::Lanes<T>, detail::Promoted<A, B>>;
  return Result::choose(condition, a, b);
}

template <class Condition, class A, class B>
  requires detail::Recorded<typename Condition::Number>
MYRIAD_INLINE auto select(const Condition& condition, const A& a, const B& b) {
  return Condition::Number::choose(condition, a, b);
}

template <class A, class B>
MYRIAD_INLINE detail::Promoted<A, B> select(bool condition, const A& a, const B& b) {
  return condition ? detail::Promoted<A, B>(a) : detail::Promoted<A, B>(b);
}

template <detail::Single A, detail::Single B>
  requires detail::PerChain<detail::Promoted<A, B>>
MYRIAD_INLINE auto min(A a, B b) {
  return select(b < a, b, a);
}

template <detail::Single A, detail::Single B>
  requires detail::PerChain<detail::Promoted<A, B>>
MYRIAD_INLINE auto max(A a, B b) {
  return select(a < b, b, a);
}

template <detail::Single X>
MYRIAD_INLINE auto square(X x) {
  return x * x;
}

/// As std::pow: a negative base needs a whole exponent.
template <detail::Single A, detail::Single B>
  requires detail::PerChain<detail::Promoted<A, B>>
MYRIAD_INLINE auto pow(A base, B exponent) {
  using Result = detail::Promoted<A, B>;
  if constexpr (detail::Scalar<B>) {
    if (exponent == 2) return Result(base * base);
    if (exponent >= 0 && exponent <= 64 && exponent == static_cast<int>(exponent)) {
      Result power = 1;
      Result factor = base;
      for (auto rest = static_cast<int>(exponent); rest > 0; rest /= 2, factor *= factor) {
        if (rest % 2 == 1) power *= factor;
      }
      return power;
    }
  }
  const Result size = exp(exponent * log(select(base == 0 && exponent == 0, 1, abs(base * 1.0))));
  if (!detail::any_of(base < 0)) return size;
  const auto halved = 0.5 * exponent;
  const Result of_negative =
      select(floor(halved) == halved, size, select(floor(2 * halved) == exponent, -size, detail::kNotANumber));
  return select(base < 0, of_negative, size);
}

/// a log(b), and 0 where a is 0.
template <class A, class B>
MYRIAD_INLINE auto multiply_log(A a, B b) {
  using Result = detail::Promoted<A, B>;
  if constexpr (detail::Scalar<A>) {
    return a == 0 ? Result(0) : a * log(Result(b));
  } else if constexpr (detail::Scalar<B>) {
    return b == 0 ? select(a == 0, Result(0), a * -kInfinity) : a * log(static_cast<double>(b));
  } else {
    return a * log(select(a == 0 && b == 0, 1, b));
  }
}

/// log(1 + exp(x)), without overflow.
template <detail::Single X>
MYRIAD_INLINE auto log1p_exp(X x) {
  if constexpr (detail::Recorded<X>)
    return x.is_constant() ? X(log1p_exp<double>(x.offset)) : x.apply(detail::Operation::kLog1pExp);
  // The last term restores what rounding took from 1 + small; it is cheaper than log1p.
  const auto small = exp(-abs(x));
  const auto sum = 1 + small;
  return select(x < 0, 0, x) + log(sum) + (small - (sum - 1));
}

template <class A, class B>
MYRIAD_INLINE auto log_sum_exp(A a, B b) {
  using Result = detail::Promoted<A, B>;
  if constexpr (detail::Recorded<Result>) {
    if (!Result(a).is_constant() || !Result(b).is_constant()) return Result::whole(detail::Operation::kLogSumExp, a, b);
  }
  const auto high = select(a < b, b, a);
  return select(abs(high) == kInfinity, high, high + log1p_exp(select(a < b, a, b) - high));
}

/// log(weight exp(a) + (1 - weight) exp(b)), for a mixture of two log densities.
template <class W, class A, class B>
MYRIAD_INLINE auto log_mix(W weight, A a, B b) {
  if constexpr (detail::Recorded<detail::Promoted<W, A, B>>)
    return log_sum_exp(log(weight * 1.0) + a, log1p(-1.0 * weight) + b);
  // The larger term is factored out, unless it has no weight. Then the other's share is cut short of overflow.
  constexpr double kLargestPower = 80;
  const auto first_leads = weight == 1 || (weight > 0 && a >= b);
  const auto lead = select(first_leads, a, b);
  const auto level = detail::without_slopes(lead);
  const auto gap = select(first_leads, b, a) - level;
  const auto share = exp(select(gap > kLargestPower, kLargestPower, gap));
  const auto whole = 1 + (lead - level);  // exp(lead - level), with its slopes
  const auto mixed =
      level + log(weight * select(first_leads, whole, share) + (1 - weight) * select(first_leads, share, whole));
  return select(weight < 0 || weight > 1, detail::kNotANumber, select(abs(lead) == kInfinity, lead, mixed));
}

template <detail::Single X>
MYRIAD_INLINE auto inv_logit(X x) {
  if constexpr (detail::Recorded<X>)
    return x.is_constant() ? X(inv_logit<double>(x.offset)) : x.apply(detail::Operation::kInvLogit);
  const auto small = exp(-abs(x));
  return select(x < 0, small, 1) / (1 + small);
}

template <detail::Single X>
MYRIAD_INLINE auto logit(X p) {
  return log(p / (1 - p));
}

template <detail::Single X>
MYRIAD_INLINE auto normal_cdf(X z) {
  return 0.5 * erfc(-0.7071067811865476 * z);
}

namespace detail {

/// From here on Stirling's series holds to 1e-14.
MYRIAD_CONSTANT double kStirlingFrom = 8;

/// lgamma(x) less (x - 1/2) log(x) - x + log(2 pi) / 2.
template <class X>
MYRIAD_INLINE X stirling_error(const X& x) {
  const X inverse = 1 / x;
  const X w = inverse * inverse;
  return inverse *
         (1.0 / 12 + w * (-1.0 / 360 + w * (1.0 / 1260 + w * (-1.0 / 1680 + w * (1.0 / 1188 - w * (691.0 / 360360))))));
}

/// lgamma(x + step) - lgamma(x) - step log(x), for x from kStirlingFrom on, without the terms that would cancel.
template <class X>
MYRIAD_INLINE X lgamma_rise(const X& x, const X& step) {
  return (x + step - 0.5) * log1p(step / x) - step + (stirling_error(x + step) - stirling_error(x));
}

}  // namespace detail

/// For x from 0 on, to within 1e-13 plus rounding. Stirling's series, after a shift by 8 for small arguments.
template <detail::PerChain X>
  requires(!detail::Recorded<X>)
MYRIAD_OUTLINE X lgamma(const X x) {
  const auto small = x < detail::kStirlingFrom;
  const X low = select(small, select(x < 0, detail::kNotANumber, x), 1);
  const X pair = low * (low + 7);
  const X shifted_out = select(small, pair * (pair + 6) * (pair + 10) * (pair + 12), 1);
  const X z = select(small, x + 8, x);
  return (z - 0.5) * (log(z) - 1) + (kLogRootTwoPi - 0.5) + detail::stirling_error(z) - log(shifted_out);
}

template <detail::Recorded X>
X lgamma(const X x) {
  if (x.is_constant()) return x.offset < 0 ? detail::kNotANumber : std::lgamma(x.offset);
  return x.apply(detail::Operation::kLgamma);
}

namespace detail {

template <class X>
MYRIAD_OUTLINE X log_beta(const X a, const X b) {
  const X low = select(a < b, a, b);
  const X high = select(a < b, b, a);
  const auto large = high >= kStirlingFrom;
  X rise = 0;
  if (any_of(!large)) rise = lgamma(low + high) - lgamma(high);
  if (any_of(large)) rise = select(large, lgamma_rise(high, low) + low * log(high), rise);
  return lgamma(low) - rise;
}

}  // namespace detail

template <class A, class B>
MYRIAD_INLINE auto lbeta(A a, B b) {
  return detail::log_beta<detail::Promoted<A, B>>(a, b);
}

/// The log of the binomial coefficient, for any k and n - k above -1.
template <class N, class K>
MYRIAD_INLINE auto lchoose(N n, K k) {
  const auto rest = n + 0.0 - k;
  // The first case also holds where n + 1 has rounded to 0.
  return select(k == 0 && n == -1, 0,
                select(k <= -1 || rest <= -1, -kInfinity, -lbeta(rest + 1, k + 1.0) - log(n + 1.0)));
}

/// Over the length of `a`.
template <class A, class B>
MYRIAD_INLINE auto dot(const A& a, const B& b) {
#if defined(MYRIAD_CHECKED)
  detail::check_dot(detail::size_of(a), detail::size_of(b));
#endif
  decltype(a[0] * b[0]) sum = 0;
  for (int i = 0; i < detail::size_of(a); ++i) sum += a[i] * b[i];
  return sum;
}

/// `values[index]` for an index that differs between chains. One out of range takes the nearer end.
template <class T>
MYRIAD_INLINE detail::Lanes<T> lookup(const Vector& values, const detail::Lanes<T>& index) {
  return each_lane(select(index > 0, min(index, values.size() - 1), 0), [&](T at) {
    return static_cast<T>(values[detail::least(static_cast<int>(at), values.size() - 1)]);
  });
}

template <detail::Recorded Number>
Number lookup(const Vector& values, const Number& index) {
  if (index.is_constant())
    return values[index.offset > 0 ? static_cast<int>(detail::least<double>(index.offset, values.size() - 1)) : 0];
  // A trace holds a comparison for each value, where compiled code takes one step.
  if (values.size() > 256) Number::give_up();
  Number found = values[0];
  for (int i = 1; i < values.size(); ++i) found = select(index >= i, values[i], found);
  return found;
}

}  // namespace myriad
// NOLINTEND(performance-unnecessary-value-param)
