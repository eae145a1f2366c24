// Normalised log densities and log probabilities. Normals take a standard deviation, gammas a shape and a rate.
// Outside its support, each gives minus infinity.
#pragma once

#include "myriad/model/math.hpp"

namespace myriad {

template <class X, class L, class U>
MYRIAD_INLINE auto uniform_lpdf(const X& x, const L& lower, const U& upper) {
  using Result = detail::Promoted<X, L, U>;
  return select(Result(x) < lower || Result(x) > upper, -kInfinity, Result(-log(upper - lower + 0.0)));
}

template <class X, class M, class S>
MYRIAD_INLINE auto normal_lpdf(const X& x, const M& mean, const S& sd) {
  return -0.5 * square((x - mean) * (1.0 / sd)) - (log(sd * 1.0) + kLogRootTwoPi);
}

template <class X, class M, class S>
MYRIAD_INLINE auto lognormal_lpdf(const X& x, const M& mean_log, const S& sd_log) {
  return select(x <= 0, -kInfinity, normal_lpdf(log(x * 1.0), mean_log, sd_log) - log(x * 1.0));
}

template <class X, class M, class S>
MYRIAD_INLINE auto laplace_lpdf(const X& x, const M& location, const S& scale) {
  return -abs((x - location) * (1.0 / scale)) - log(2.0 * scale);
}

template <class X, class M, class S>
MYRIAD_INLINE auto cauchy_lpdf(const X& x, const M& location, const S& scale) {
  return -log(kPi * scale * (1 + square((x - location) * (1.0 / scale))));
}

template <class X, class D, class M, class S>
MYRIAD_INLINE auto student_t_lpdf(const X& x, const D& degrees, const M& location, const S& scale) {
  return lgamma(0.5 * degrees + 0.5) - lgamma(0.5 * degrees) - log(sqrt(kPi * degrees) * scale) -
         (0.5 * degrees + 0.5) * log1p(square((x - location) * (1.0 / scale)) / degrees);
}

template <class X, class R>
MYRIAD_INLINE auto exponential_lpdf(const X& x, const R& rate) {
  return select(x < 0, -kInfinity, log(rate * 1.0) - rate * x);
}

template <class X, class A, class R>
MYRIAD_INLINE auto gamma_lpdf(const X& x, const A& shape, const R& rate) {
  return select(x < 0, -kInfinity,
                shape * log(rate * 1.0) - lgamma(shape * 1.0) + multiply_log(shape - 1, x) - rate * x);
}

template <class X, class A, class S>
MYRIAD_INLINE auto inverse_gamma_lpdf(const X& x, const A& shape, const S& scale) {
  return select(x <= 0, -kInfinity,
                shape * log(scale * 1.0) - lgamma(shape * 1.0) - (shape + 1) * log(x * 1.0) - scale * (1.0 / x));
}

template <class X, class D>
MYRIAD_INLINE auto chi_square_lpdf(const X& x, const D& degrees) {
  return gamma_lpdf(x, 0.5 * degrees, 0.5);
}

template <class X, class A, class B>
MYRIAD_INLINE auto beta_lpdf(const X& x, const A& a, const B& b) {
  return select(x < 0 || x > 1, -kInfinity, multiply_log(a - 1, x) + multiply_log(b - 1, 1 - x) - lbeta(a, b));
}

template <class Y, class P>
MYRIAD_INLINE auto bernoulli_lpmf(const Y& y, const P& p) {
  return log(y * p + (1 - y) * (1.0 - p));
}

template <class Y, class E>
MYRIAD_INLINE auto bernoulli_logit_lpmf(const Y& y, const E& log_odds) {
  return -log1p_exp((1.0 - 2 * y) * log_odds);
}

template <class Y, class N, class P>
MYRIAD_INLINE auto binomial_lpmf(const Y& y, const N& trials, const P& p) {
  const detail::Promoted<Y, N> failures = trials - y;
  return select(failures < 0 || failures > trials, -kInfinity,
                lchoose(trials, y) + multiply_log(y, p) + multiply_log(failures, 1 - p));
}

template <class Y, class R>
MYRIAD_INLINE auto poisson_lpmf(const Y& y, const R& rate) {
  return select(y < 0, -kInfinity, multiply_log(y, rate) - rate - lgamma(y + 1.0));
}

/// `precision_root` is an upper or lower triangular R with R'R the inverse of the covariance; `x` and `mean` may be
/// arrays of any kind.
template <class X, class M>
MYRIAD_INLINE auto multi_normal_lpdf(const X& x, const M& mean, const Matrix& precision_root) {
  decltype(x[0] - mean[0]) total = 0;
  for (int i = 0; i < precision_root.rows(); ++i) {
    decltype(total) z = 0;
    for (int j = 0; j < precision_root.columns(); ++j) z += precision_root(i, j) * (x[j] - mean[j]);
    total += log(precision_root(i, i)) - kLogRootTwoPi - 0.5 * z * z;
  }
  return total;
}

}  // namespace myriad
