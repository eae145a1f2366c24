// Functions for a model's numbers. Each takes `Real`s, plain numbers, or a mixture.
#pragma once

#include "myriad/detail/dual.hpp"
#include "myriad/model/arrays.hpp"

namespace myriad {

MYRIAD_CONSTANT double kInfinity = __builtin_huge_val();
MYRIAD_CONSTANT double kPi = 3.141592653589793;
MYRIAD_CONSTANT double kLogRootTwoPi = 0.9189385332046727;

// NOLINTBEGIN(misc-unused-using-decls): for plain numbers; argument-dependent lookup finds those for a `Real`
using std::abs, std::atan, std::cos, std::erf, std::erfc, std::exp, std::expm1, std::floor, std::lgamma, std::log,
    std::log1p, std::pow, std::sin, std::sqrt, std::tanh;
// NOLINTEND(misc-unused-using-decls)

namespace detail {

/// The `Real` among some numbers, or double if there is none.
template <class... Numbers>
using Promoted = decltype((0.0 + ... + std::declval<Numbers>()));

template <class Number>
concept PerChain = requires { typename Number::Element; };

}  // namespace detail

/// `a` where the condition holds and `b` elsewhere. It stands in for `if` and `?:` on a `Real`. Both sides are
/// computed, and a NaN on the side not taken does no harm.
template <class T, class A, class B>
MYRIAD_INLINE auto select(const detail::Mask<T>& condition, const A& a, const B& b) {
  using Result = std::conditional_t<detail::Scalar<A> && detail::Scalar<B>, detail::Lanes<T>, detail::Promoted<A, B>>;
  return Result::choose(condition, a, b);
}

template <class A, class B>
MYRIAD_INLINE detail::Promoted<A, B> select(bool condition, const A& a, const B& b) {
  return condition ? detail::Promoted<A, B>(a) : detail::Promoted<A, B>(b);
}

template <class A, class B>
  requires detail::PerChain<detail::Promoted<A, B>>
MYRIAD_INLINE auto min(const A& a, const B& b) {
  return select(b < a, b, a);
}

template <class A, class B>
  requires detail::PerChain<detail::Promoted<A, B>>
MYRIAD_INLINE auto max(const A& a, const B& b) {
  return select(a < b, b, a);
}

template <class X>
MYRIAD_INLINE auto square(const X& x) {
  return x * x;
}

/// For a base above 0.
template <class A, class B>
  requires detail::PerChain<detail::Promoted<A, B>>
MYRIAD_INLINE auto pow(const A& base, const B& exponent) {
  return exp(exponent * log(base));
}

/// a log(b), and 0 where a is 0.
template <class A, class B>
MYRIAD_INLINE auto multiply_log(const A& a, const B& b) {
  using Result = detail::Promoted<A, B>;
  if constexpr (detail::Scalar<A>) {
    return a == 0 ? Result(0) : a * log(Result(b));
  } else if constexpr (detail::Scalar<B>) {
    return b == 0 ? select(a == 0, Result(0), -kInfinity) : a * log(static_cast<double>(b));
  } else {
    return a * log(select(a == 0 && b == 0, 1, b));
  }
}

/// log(1 + exp(x)), without overflow.
template <class X>
MYRIAD_INLINE auto log1p_exp(const X& x) {
  // The last term restores what rounding took from 1 + small; it is cheaper than log1p.
  const auto small = exp(-abs(x));
  const auto sum = 1 + small;
  return select(x < 0, 0, x) + log(sum) + (small - (sum - 1));
}

template <class A, class B>
MYRIAD_INLINE auto log_sum_exp(const A& a, const B& b) {
  const auto high = select(a < b, b, a);
  return select(high == -kInfinity, high, high + log1p_exp(select(a < b, a, b) - high));
}

/// log(weight exp(a) + (1 - weight) exp(b)), for a mixture of two log densities.
template <class W, class A, class B>
MYRIAD_INLINE auto log_mix(const W& weight, const A& a, const B& b) {
  return log_sum_exp(log(weight) + a, log1p(-weight) + b);
}

template <class X>
MYRIAD_INLINE auto inv_logit(const X& x) {
  const auto small = exp(-abs(x));
  return select(x < 0, small, 1) / (1 + small);
}

template <class X>
MYRIAD_INLINE auto logit(const X& p) {
  return log(p / (1 - p));
}

template <class X>
MYRIAD_INLINE auto normal_cdf(const X& z) {
  return 0.5 * erfc(-0.7071067811865476 * z);
}

/// For x above 0, to within 1e-13 plus rounding. Stirling's series, after a shift by 8 for small arguments.
template <detail::PerChain X>
MYRIAD_OUTLINE X lgamma(const X x) {  // NOLINT(performance-unnecessary-value-param): a GPU keeps it in registers
  const auto small = x < 8;
  const X low = select(small, x, 1);
  const X pair = low * (low + 7);
  const X shifted_out = select(small, pair * (pair + 6) * (pair + 10) * (pair + 12), 1);
  const X z = select(small, x + 8, x);
  const X inverse = 1 / z;
  const X w = inverse * inverse;
  const X series =
      1.0 / 12 + w * (-1.0 / 360 + w * (1.0 / 1260 + w * (-1.0 / 1680 + w * (1.0 / 1188 - w * (691.0 / 360360)))));
  return (z - 0.5) * log(z) - z + kLogRootTwoPi + series * inverse - log(shifted_out);
}

template <class A, class B>
MYRIAD_INLINE auto lbeta(const A& a, const B& b) {
  return lgamma(a + 0.0) + lgamma(b + 0.0) - lgamma(a + b + 0.0);
}

/// The log of the binomial coefficient.
template <class N, class K>
MYRIAD_INLINE auto lchoose(const N& n, const K& k) {
  return lgamma(n + 1.0) - lgamma(k + 1.0) - lgamma(n - k + 1.0);
}

/// Over the length of `a`.
template <class A, class B>
MYRIAD_INLINE auto dot(const A& a, const B& b) {
  decltype(a[0] * b[0]) sum = 0;
  for (int i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

/// `values[index]` for an index that differs between chains. One out of range takes the nearer end.
template <class T>
MYRIAD_INLINE detail::Lanes<T> lookup(const Vector& values, const detail::Lanes<T>& index) {
  return each_lane(select(index > 0, min(index, values.size() - 1), 0), [&](T at) {
    return static_cast<T>(values[detail::least(static_cast<int>(at), values.size() - 1)]);
  });
}

}  // namespace myriad
