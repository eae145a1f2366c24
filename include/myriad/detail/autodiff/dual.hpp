// Forward-mode differentiation: a value with its slopes along N directions.
#pragma once

#include "myriad/detail/simd/elementary.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

#define MYRIAD_DUAL(new_value, new_slope)                  \
  Dual result;                                             \
  result.value = new_value;                                \
  MYRIAD_UNROLL                                            \
  for (int i = 0; i < N; ++i) result.slope[i] = new_slope; \
  return result

#define MYRIAD_DUAL_ASSIGNMENT(op)                          \
  template <class Other>                                    \
  MYRIAD_INLINE Dual& operator op##=(const Other & other) { \
    return *this = *this op other;                          \
  }

#define MYRIAD_DUAL_COMPARISON(op) \
  friend MYRIAD_INLINE Mask<T> operator op(const Dual & a, const Dual & b) { return a.value op b.value; }

template <class T, int N>
struct Dual {
  using Element = T;
  Lanes<T> value;
  Lanes<T> slope[N];

  Dual() = default;

#if !defined(__CUDACC__)
  // Written out, since g++ copies so large a struct with a string instruction that costs more than the arithmetic.
  MYRIAD_INLINE Dual(const Dual& other) { *this = other; }
  MYRIAD_INLINE Dual& operator=(const Dual& other) {  // NOLINT(bugprone-unhandled-self-assignment): it is harmless
    MYRIAD_FOR_PARTS(value.part[i] = other.value.part[i]);
    MYRIAD_UNROLL
    for (int k = 0; k < N; ++k) MYRIAD_FOR_PARTS(slope[k].part[i] = other.slope[k].part[i]);
    return *this;
  }
#endif

  template <Scalar S>
  MYRIAD_INLINE Dual(S constant) : Dual(Lanes<T>(constant)) {}  // implicit, as for Lanes

  /// As `select` gives for two constants.
  MYRIAD_INLINE Dual(const Lanes<T>& constant) : value(constant) {
    MYRIAD_UNROLL
    for (int i = 0; i < N; ++i) slope[i] = 0;
  }

  /// A function of this number, given its value and derivative.
  [[nodiscard]] MYRIAD_INLINE Dual chain(const Lanes<T>& f, const Lanes<T>& derivative) const {
    MYRIAD_DUAL(f, derivative * slope[i]);
  }

  /// The same where either factor may be infinite, as at sqrt(0) or exp(h * log(0)). A factor of 0 wins.
  [[nodiscard]] MYRIAD_INLINE Dual chain_at_edges(const Lanes<T>& f, const Lanes<T>& derivative) const {
    const Mask<T> flat = derivative == 0;
    MYRIAD_DUAL(f, Lanes<T>::choose(flat || slope[i] == 0, 0, derivative * slope[i]));
  }

  [[nodiscard]] MYRIAD_INLINE Dual with_value(const Lanes<T>& other) const { MYRIAD_DUAL(other, slope[i]); }

  MYRIAD_INLINE static Dual choose(const Mask<T>& mask, const Dual& a, const Dual& b) {
    MYRIAD_DUAL(Lanes<T>::choose(mask, a.value, b.value), Lanes<T>::choose(mask, a.slope[i], b.slope[i]));
  }

  friend MYRIAD_INLINE Dual operator-(const Dual& a) { MYRIAD_DUAL(-a.value, -a.slope[i]); }
  friend MYRIAD_INLINE Dual operator+(const Dual& a, const Dual& b) {
    MYRIAD_DUAL(a.value + b.value, a.slope[i] + b.slope[i]);
  }
  friend MYRIAD_INLINE Dual operator-(const Dual& a, const Dual& b) {
    MYRIAD_DUAL(a.value - b.value, a.slope[i] - b.slope[i]);
  }
  friend MYRIAD_INLINE Dual operator*(const Dual& a, const Dual& b) {
    MYRIAD_DUAL(a.value * b.value, a.slope[i] * b.value + a.value * b.slope[i]);
  }
  friend MYRIAD_INLINE Dual operator/(const Dual& a, const Dual& b) {
    const Lanes<T> inverse = 1 / b.value;
    MYRIAD_DUAL(a.value * inverse, (a.slope[i] - result.value * b.slope[i]) * inverse);
  }

  // Constants have no slopes to carry.
  template <Scalar S>
  friend MYRIAD_INLINE Dual operator+(const Dual& a, S b) {
    return a.with_value(a.value + b);
  }
  template <Scalar S>
  friend MYRIAD_INLINE Dual operator+(S a, const Dual& b) {
    return b + a;
  }
  template <Scalar S>
  friend MYRIAD_INLINE Dual operator-(const Dual& a, S b) {
    return a.with_value(a.value - b);
  }
  template <Scalar S>
  friend MYRIAD_INLINE Dual operator-(S a, const Dual& b) {
    return -b + a;
  }
  template <Scalar S>
  friend MYRIAD_INLINE Dual operator*(const Dual& a, S b) {
    return a.chain(a.value * b, b);
  }
  template <Scalar S>
  friend MYRIAD_INLINE Dual operator*(S a, const Dual& b) {
    return b * a;
  }
  template <Scalar S>
  friend MYRIAD_INLINE Dual operator/(const Dual& a, S b) {
    return a * (1.0 / b);
  }
  template <Scalar S>
  friend MYRIAD_INLINE Dual operator/(S a, const Dual& b) {
    const Lanes<T> inverse = 1 / b.value;
    return b.chain(a * inverse, -(a * inverse) * inverse);
  }

  MYRIAD_DUAL_ASSIGNMENT(+)
  MYRIAD_DUAL_ASSIGNMENT(-)
  MYRIAD_DUAL_ASSIGNMENT(*)
  MYRIAD_DUAL_ASSIGNMENT(/)
  MYRIAD_DUAL_COMPARISON(<)
  MYRIAD_DUAL_COMPARISON(<=)
  MYRIAD_DUAL_COMPARISON(>)
  MYRIAD_DUAL_COMPARISON(>=)
  MYRIAD_DUAL_COMPARISON(==)
  MYRIAD_DUAL_COMPARISON(!=)
};

/// `derivative` may use v, the argument's value, and f, the function's.
#define MYRIAD_DERIVATIVE(name, derivative)            \
  template <class T, int N>                            \
  MYRIAD_INLINE Dual<T, N> name(const Dual<T, N>& x) { \
    const Lanes<T>& v = x.value;                       \
    const Lanes<T> f = name(v);                        \
    return x.chain_at_edges(f, derivative);            \
  }

MYRIAD_DERIVATIVE(exp, f)
MYRIAD_DERIVATIVE(expm1, exp(v))
MYRIAD_DERIVATIVE(log, 1 / v)
MYRIAD_DERIVATIVE(log1p, 1 / (1 + v))
MYRIAD_DERIVATIVE(sin, cos(v))
MYRIAD_DERIVATIVE(cos, -sin(v))
MYRIAD_DERIVATIVE(tanh, exp(-2 * abs(v)) * (1 + abs(f)) * (1 + abs(f)))
MYRIAD_DERIVATIVE(atan, 1 / (1 + v * v))
MYRIAD_DERIVATIVE(erf, 1.1283791670955126 * exp(-v * v))
MYRIAD_DERIVATIVE(erfc, -1.1283791670955126 * exp(-v * v))
MYRIAD_DERIVATIVE(sqrt, 0.5 / f)
MYRIAD_DERIVATIVE(floor, 0)

template <class T, int N>
MYRIAD_INLINE Dual<T, N> abs(const Dual<T, N>& x) {
  return x.chain(abs(x.value), Lanes<T>::choose(x.value < 0, -1, 1));
}

#undef MYRIAD_DERIVATIVE
#undef MYRIAD_DUAL
#undef MYRIAD_DUAL_ASSIGNMENT
#undef MYRIAD_DUAL_COMPARISON

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
