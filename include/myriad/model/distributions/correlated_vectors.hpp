// Laws of correlated vectors. Names and arguments are Stan's, and a draw takes the model's `random` first. A variate is
// a vector, or a matrix with one in each row; a location is the like, or a vector for all rows, or one number. Only the
// lower triangle of a covariance or of its factor is read.
#pragma once

#include "myriad/model/multivariate_densities.hpp"

namespace myriad::detail {

/// Of a triangular matrix.
template <MatrixLike L>
MYRIAD_INLINE auto log_diagonal_product(const L& lower) {
  return newer::sum_over(lower.rows(), [&](int i) { return log(lower(i, i)); });
}

/// The sum of `term(variate - location)`.
template <Container X, class M, class Term>
MYRIAD_INLINE auto sum_over_gaps(const X& x, const M& location, const Term& term) {
  if constexpr (VectorLike<X>) {
    return term(myriad::operator-(VectorOf<ElementOf<X>>(x), location));
  } else if constexpr (MatrixLike<M>) {
    require_same_size("a law of vectors", x.rows(), location.rows());
    return newer::sum_over(x.rows(), [&](int i) { return sum_over_gaps(x.row(i), location.row(i), term); });
  } else {
    return newer::sum_over(x.rows(), [&](int i) { return sum_over_gaps(x.row(i), location, term); });
  }
}

}  // namespace myriad::detail

namespace myriad::distributions {

/// `lower` is the Cholesky factor of the precision.
template <detail::Container X, class M, detail::MatrixLike L>
MYRIAD_INLINE auto multi_normal_prec_cholesky_lpdf(const X& x, const M& mean, const L& lower) {
  const auto log_peak = detail::log_diagonal_product(lower) - lower.rows() * kLogRootTwoPi;
  return detail::sum_over_gaps(x, mean, [&](const auto& gaps) {
    detail::require_same_size("multi_normal_prec_lpdf", gaps.size(), lower.rows());
    const auto squared_score = [&](int j) {
      return square(newer::sum_over(gaps.size() - j, [&](int i) { return lower(j + i, j) * gaps[j + i]; }));
    };
    return log_peak - 0.5 * newer::sum_over(gaps.size(), squared_score);
  });
}

template <detail::Container X, class M, detail::MatrixLike P>
MYRIAD_INLINE auto multi_normal_prec_lpdf(const X& x, const M& mean, const P& precision) {
  return distributions::multi_normal_prec_cholesky_lpdf(x, mean, newer::cholesky_decompose(precision));
}

template <detail::Container X, detail::Single D, class M, detail::MatrixLike L>
MYRIAD_INLINE auto multi_student_t_cholesky_lpdf(const X& x, const D& degrees, const M& location, const L& lower) {
  const double half = 0.5 * lower.rows();
  const auto log_peak =
      lgamma(half) - lbeta(0.5 * degrees, half) - half * log(kPi * degrees) - detail::log_diagonal_product(lower);
  return detail::sum_over_gaps(x, location, [&](const auto& gaps) {
    const auto distance = newer::dot_self(newer::mdivide_left_tri_low(lower, gaps));
    return log_peak - (0.5 * degrees + half) * log1p(distance * (1.0 / degrees));
  });
}

template <detail::Container X, detail::Single D, class M, detail::MatrixLike S>
MYRIAD_INLINE auto multi_student_t_lpdf(const X& x, const D& degrees, const M& location, const S& scale) {
  return distributions::multi_student_t_cholesky_lpdf(x, degrees, location, newer::cholesky_decompose(scale));
}

template <class Random, detail::VectorLike M, detail::MatrixLike L>
MYRIAD_INLINE auto multi_student_t_cholesky_rng(Random& random, const typename Random::Real& degrees, const M& location,
                                                const L& lower) {
  auto draw = random.multi_normal_cholesky(detail::VectorOf<typename Random::Real>(detail::size_of(location)), lower);
  draw *= sqrt(degrees / random.chi_square(degrees));
  draw += location;
  return draw;
}

template <class Random, detail::VectorLike M, detail::MatrixLike S>
MYRIAD_INLINE auto multi_student_t_rng(Random& random, const typename Random::Real& degrees, const M& location,
                                       const S& scale) {
  return distributions::multi_student_t_cholesky_rng(random, degrees, location, newer::cholesky_decompose(scale));
}

/// Row i of `x` is normal about 0, and its covariance is the kernel over `inverse_scales[i]`.
template <detail::MatrixLike X, detail::MatrixLike L, detail::VectorLike W>
MYRIAD_INLINE auto multi_gp_cholesky_lpdf(const X& x, const L& lower, const W& inverse_scales) {
  return newer::multi_normal_cholesky_lpdf(newer::diag_pre_multiply(myriad::sqrt(inverse_scales), x), 0, lower) +
         0.5 * x.columns() * newer::sum(myriad::log(inverse_scales));
}

template <detail::MatrixLike X, detail::MatrixLike S, detail::VectorLike W>
MYRIAD_INLINE auto multi_gp_lpdf(const X& x, const S& kernel, const W& inverse_scales) {
  return distributions::multi_gp_cholesky_lpdf(x, newer::cholesky_decompose(kernel), inverse_scales);
}

}  // namespace myriad::distributions
