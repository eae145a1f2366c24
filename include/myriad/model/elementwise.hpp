// Arithmetic on whole vectors and matrices, and the functions that reduce or rearrange them. Names are Stan's.
#pragma once

#include "myriad/model/vectors.hpp"

namespace myriad {

// Two fixed-size arrays, or one and a plain number, are pointers to C++; convert one to a VectorOf first.
#define MYRIAD_ELEMENTWISE_OPERATOR(op, condition)                                                     \
  template <class A, class B>                                                                          \
    requires(condition) && (detail::Container<A> || detail::Numeric<A>) &&                             \
            (detail::Container<B> || detail::Numeric<B>)                                               \
  MYRIAD_INLINE auto operator op(const A& a, const B& b) {                                             \
    return detail::map_elements(#op, [](const auto& x, const auto& y) { return 1.0 * x op y; }, a, b); \
  }

MYRIAD_ELEMENTWISE_OPERATOR(+, detail::Container<A> || detail::Container<B>)
MYRIAD_ELEMENTWISE_OPERATOR(-, detail::Container<A> || detail::Container<B>)
MYRIAD_ELEMENTWISE_OPERATOR(*, detail::Container<A> != detail::Container<B>)
MYRIAD_ELEMENTWISE_OPERATOR(/, detail::Container<A> != detail::Container<B>)
#undef MYRIAD_ELEMENTWISE_OPERATOR

template <detail::VectorLike A, detail::VectorLike B>
MYRIAD_INLINE auto operator*(const A& a, const B&) {
  static_assert(sizeof(A) == 0, "for a product of two vectors, write dot_product(a, b) or elt_multiply(a, b)");
  return a;
}

template <detail::Container A>
MYRIAD_INLINE auto operator-(const A& a) {
  return -1.0 * a;
}

MYRIAD_OVER_ELEMENTS(map_elements, abs)
MYRIAD_OVER_ELEMENTS(map_elements, cos)
MYRIAD_OVER_ELEMENTS(map_elements, exp)
MYRIAD_OVER_ELEMENTS(map_elements, expm1)
MYRIAD_OVER_ELEMENTS(map_elements, inv_logit)
MYRIAD_OVER_ELEMENTS(map_elements, lgamma)
MYRIAD_OVER_ELEMENTS(map_elements, log)
MYRIAD_OVER_ELEMENTS(map_elements, log1p)
MYRIAD_OVER_ELEMENTS(map_elements, log1p_exp)
MYRIAD_OVER_ELEMENTS(map_elements, logit)
MYRIAD_OVER_ELEMENTS(map_elements, normal_cdf)
MYRIAD_OVER_ELEMENTS(map_elements, pow)
MYRIAD_OVER_ELEMENTS(map_elements, sin)
MYRIAD_OVER_ELEMENTS(map_elements, sqrt)
MYRIAD_OVER_ELEMENTS(map_elements, square)
MYRIAD_OVER_ELEMENTS(map_elements, tanh)

template <detail::Container X>
MYRIAD_INLINE auto log_sum_exp(const X& x, detail::Yield auto...) {
  detail::ElementOf<X> highest = -kInfinity;
  for (int i = 0; i < detail::size_of(x); ++i)
    highest = select(detail::element(x, i) > highest, detail::element(x, i), highest);
  const auto level = detail::without_slopes(select(abs(highest) == kInfinity, 0, highest));
  return level + log(detail::sum_elements("log_sum_exp", [&](const auto& each) { return exp(each - level); }, x));
}

MYRIAD_NEWER_NAMES {
template <class A, class B>
MYRIAD_INLINE auto elt_multiply(const A& a, const B& b, detail::Yield auto...) {
  return detail::map_elements("elt_multiply", [](const auto& x, const auto& y) { return 1.0 * x * y; }, a, b);
}

template <class A, class B>
MYRIAD_INLINE auto elt_divide(const A& a, const B& b, detail::Yield auto...) {
  return detail::map_elements("elt_divide", [](const auto& x, const auto& y) { return 1.0 * x / y; }, a, b);
}

template <detail::Container X>
MYRIAD_INLINE auto sum(const X& x, detail::Yield auto...) {
  return detail::sum_elements("sum", [](const auto& each) { return each; }, x);
}

template <detail::VectorLike A, detail::VectorLike B>
MYRIAD_INLINE auto dot_product(const A& a, const B& b, detail::Yield auto...) {
  return detail::sum_elements("dot_product", [](const auto& x, const auto& y) { return 1.0 * x * y; }, a, b);
}

template <detail::VectorLike X>
MYRIAD_INLINE auto dot_self(const X& x, detail::Yield auto...) {
  return newer::dot_product(x, x);
}

template <detail::VectorLike X>
MYRIAD_INLINE auto log_softmax(const X& x, detail::Yield auto...) {
  return VectorOf<detail::ElementOf<X>>(x) - myriad::log_sum_exp(x);
}

template <detail::VectorLike X>
MYRIAD_INLINE auto softmax(const X& x, detail::Yield auto...) {
  return myriad::exp(newer::log_softmax(x));
}

template <detail::VectorLike X>
MYRIAD_INLINE auto cumulative_sum(const X& x, detail::Yield auto...) {
  VectorOf<detail::ElementOf<X>> sums = x;
  for (int i = 1; i < sums.size(); ++i) sums[i] += sums[i - 1];
  return sums;
}

/// `count` elements from `first` on, which counts from 0.
template <detail::VectorLike X>
MYRIAD_INLINE auto segment(const X& x, int first, int count, detail::Yield auto...) {
  VectorOf<detail::ElementOf<X>> part(count);
  for (int i = 0; i < count; ++i) part[i] = x[first + i];
  return part;
}

/// `index` counts from 0.
template <detail::MatrixLike X>
MYRIAD_INLINE auto col(const X& x, int index, detail::Yield auto...) {
  VectorOf<detail::ElementOf<X>> column(x.rows());
  for (int i = 0; i < x.rows(); ++i) column[i] = x(i, index);
  return column;
}

}  // namespace newer
}  // namespace myriad
