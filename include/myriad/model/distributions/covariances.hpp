// Laws of covariance and correlation matrices, and of their Cholesky factors. Names and arguments are Stan's, and a
// draw takes the model's `random` first. Only lower triangles are read.
#pragma once

#include "myriad/model/densities.hpp"
#include "myriad/model/distributions/correlated_vectors.hpp"

namespace myriad::detail {

/// The terms that Wishart's density shares with its inverse's: the constant, and the squares of `a`^-1 `b`.
template <MatrixLike A, class D, MatrixLike B>
MYRIAD_INLINE auto log_wishart_core(const A& a, const D& degrees, const B& b) {
  const int side = a.rows();
  require_same_size("a Wishart law", side, b.rows());
  const auto each = [&](int j) {
    VectorOf<ElementOf<B>> column(side);
    for (int i = j; i < side; ++i) column[i] = b(i, j);
    return 0.5 * newer::dot_self(newer::mdivide_left_tri_low(a, column)) + lgamma(0.5 * (degrees - j));
  };
  return -newer::sum_over(side, each) - 0.5 * side * (log(2.0) * degrees + 0.5 * (side - 1) * log(kPi));
}

// These two are densities of the matrix, from the factors of it and of the scale.

template <MatrixLike L, class D, MatrixLike S>
MYRIAD_INLINE auto log_wishart(const L& lower, const D& degrees, const S& scale_lower) {
  return log_wishart_core(scale_lower, degrees, lower) + (degrees - lower.rows() - 1) * log_diagonal_product(lower) -
         degrees * log_diagonal_product(scale_lower);
}

template <MatrixLike L, class D, MatrixLike S>
MYRIAD_INLINE auto log_inverse_wishart(const L& lower, const D& degrees, const S& scale_lower) {
  return log_wishart_core(lower, degrees, scale_lower) - (degrees + lower.rows() + 1) * log_diagonal_product(lower) +
         degrees * log_diagonal_product(scale_lower);
}

/// The log Jacobian of the map from L to L L'.
template <MatrixLike L>
MYRIAD_INLINE auto log_factor_jacobian(const L& lower) {
  return newer::sum_over(lower.rows(), [&](int i) { return log(2.0) + (lower.rows() - i) * log(lower(i, i)); });
}

/// The LKJ density of the matrix that has this factor.
template <MatrixLike L, class E>
MYRIAD_INLINE auto log_lkj(const L& lower, const E& shape) {
  const auto log_jacobian = [&](int i) { return (lower.rows() - 2 - i) * log(lower(i + 1, i + 1)); };
  return newer::lkj_corr_cholesky_lpdf(lower, shape) - newer::sum_over(lower.rows() - 2, log_jacobian);
}

/// Bartlett's triangle: normals, under roots of chi-squares whose degrees change by `step` from row to row.
template <class Random>
MYRIAD_INLINE auto bartlett_triangle(Random& random, int side, const typename Random::Real& first_degrees, int step) {
  MatrixOf<typename Random::Real> lower(side, side);
  MYRIAD_NO_UNROLL
  for (int i = 0; i < side; ++i) {
    for (int j = 0; j < i; ++j) lower(i, j) = random.normal();
    lower(i, i) = sqrt(random.chi_square(first_degrees + step * i));
  }
  return lower;
}

}  // namespace myriad::detail

namespace myriad::distributions {

template <detail::MatrixLike W, detail::Single D, detail::MatrixLike S>
MYRIAD_INLINE auto wishart_lpdf(const W& covariance, const D& degrees, const S& scale) {
  return detail::log_wishart(newer::cholesky_decompose(covariance), degrees, newer::cholesky_decompose(scale));
}

template <detail::MatrixLike W, detail::Single D, detail::MatrixLike S>
MYRIAD_INLINE auto inv_wishart_lpdf(const W& covariance, const D& degrees, const S& scale) {
  return detail::log_inverse_wishart(newer::cholesky_decompose(covariance), degrees, newer::cholesky_decompose(scale));
}

template <detail::MatrixLike L, detail::Single D, detail::MatrixLike S>
MYRIAD_INLINE auto wishart_cholesky_lpdf(const L& lower, const D& degrees, const S& scale_lower) {
  return detail::log_wishart(lower, degrees, scale_lower) + detail::log_factor_jacobian(lower);
}

template <detail::MatrixLike L, detail::Single D, detail::MatrixLike S>
MYRIAD_INLINE auto inv_wishart_cholesky_lpdf(const L& lower, const D& degrees, const S& scale_lower) {
  return detail::log_inverse_wishart(lower, degrees, scale_lower) + detail::log_factor_jacobian(lower);
}

template <detail::MatrixLike R, detail::Single E>
MYRIAD_INLINE auto lkj_corr_lpdf(const R& correlations, const E& shape) {
  return detail::log_lkj(newer::cholesky_decompose(correlations), shape);
}

/// Lognormal standard deviations and LKJ correlations. As in Stan, it is the density of those, with no Jacobian.
template <detail::MatrixLike W, class M, class S, detail::Single E>
MYRIAD_INLINE auto lkj_cov_lpdf(const W& covariance, const M& mean_log, const S& sd_log, const E& shape) {
  detail::VectorOf<detail::ElementOf<W>> sds(covariance.rows());
  for (int i = 0; i < sds.size(); ++i) sds[i] = sqrt(covariance(i, i));
  const auto lower = newer::diag_pre_multiply(newer::elt_divide(1, sds), newer::cholesky_decompose(covariance));
  return myriad::lognormal_lpdf(sds, mean_log, sd_log) + detail::log_lkj(lower, shape);
}

template <class Random, detail::MatrixLike S>
MYRIAD_INLINE auto wishart_cholesky_rng(Random& random, const typename Random::Real& degrees, const S& scale_lower) {
  const auto triangle = detail::bartlett_triangle(random, scale_lower.rows(), degrees, -1);
  detail::MatrixOf<typename Random::Real> lower(triangle.rows(), triangle.rows());
  for (int i = 0; i < lower.rows(); ++i) {
    for (int j = 0; j <= i; ++j) {
      for (int k = j; k <= i; ++k) lower(i, j) += scale_lower(i, k) * triangle(k, j);
    }
  }
  return lower;
}

/// With the degrees in rising order, B' B is Wishart's for the triangle B, so the factor is the scale's times B^-1.
template <class Random, detail::MatrixLike S>
MYRIAD_INLINE auto inv_wishart_cholesky_rng(Random& random, const typename Random::Real& degrees,
                                            const S& scale_lower) {
  const int side = scale_lower.rows();
  const auto triangle = detail::bartlett_triangle(random, side, degrees - (side - 1), 1);
  detail::MatrixOf<typename Random::Real> lower(side, side);
  for (int i = 0; i < side; ++i) {
    for (int j = i; j >= 0; --j) {
      typename Random::Real rest = scale_lower(i, j);
      for (int k = j + 1; k <= i; ++k) rest -= lower(i, k) * triangle(k, j);
      lower(i, j) = rest / triangle(j, j);
    }
  }
  return lower;
}

template <class Random, detail::MatrixLike S>
MYRIAD_INLINE auto wishart_rng(Random& random, const typename Random::Real& degrees, const S& scale) {
  return newer::multiply_lower_tri_self_transpose(
      distributions::wishart_cholesky_rng(random, degrees, newer::cholesky_decompose(scale)));
}

template <class Random, detail::MatrixLike S>
MYRIAD_INLINE auto inv_wishart_rng(Random& random, const typename Random::Real& degrees, const S& scale) {
  return newer::multiply_lower_tri_self_transpose(
      distributions::inv_wishart_cholesky_rng(random, degrees, newer::cholesky_decompose(scale)));
}

template <class Random>
MYRIAD_INLINE auto lkj_corr_rng(Random& random, int size, const typename Random::Real& shape) {
  auto correlations = newer::multiply_lower_tri_self_transpose(random.lkj_corr_cholesky(size, shape));
  for (int i = 0; i < size; ++i) correlations(i, i) = 1;
  return correlations;
}

}  // namespace myriad::distributions
