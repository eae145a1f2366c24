// Products with the Cholesky factor L of a covariance.
#pragma once

#include "myriad/detail/samplers/pack.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

/// Element i of L z.
template <class Real>
MYRIAD_INLINE Real times_factor(const CovarianceView& covariance, Array<Real> z, int i) {
  if (!covariance.dense) return covariance.factor[i] * z[i];
  const double* row = covariance.factor + int64_t{i} * z.size();
  Real sum = row[0] * z[0];
  for (int j = 1; j <= i; ++j) sum += row[j] * z[j];
  return sum;
}

/// Element i of L' z.
template <class Real>
MYRIAD_INLINE Real times_transposed_factor(const CovarianceView& covariance, Array<Real> z, int i) {
  if (!covariance.dense) return covariance.factor[i] * z[i];
  Real sum = 0;
  for (int j = i; j < z.size(); ++j) sum += covariance.factor[int64_t{j} * z.size() + i] * z[j];
  return sum;
}

/// Solves x = centre + L z for z, and returns its squared length.
template <class Real>
MYRIAD_INLINE Real whiten(const CovarianceView& covariance, Array<Real> x, Array<Real> z) {
  Real squares = 0;
  for (int i = 0; i < x.size(); ++i) {
    const double* row = covariance.dense ? covariance.factor + int64_t{i} * x.size() : covariance.factor;
    Real rest = x[i] - covariance.centre[i];
    for (int j = 0; covariance.dense && j < i; ++j) rest -= row[j] * z[j];
    z[i] = rest / row[i];
    squares += z[i] * z[i];
  }
  return squares;
}

/// x = centre + radius L z.
template <class Real>
MYRIAD_INLINE void unwhiten(const CovarianceView& covariance, Array<Real> z, const Real& radius, Array<Real> x) {
  for (int i = 0; i < x.size(); ++i) x[i] = covariance.centre[i] + radius * times_factor(covariance, z, i);
}

/// Fills `z` with standard normals, and returns its squared length.
template <class T>
MYRIAD_INLINE Lanes<T> fill_normal(Random<T>& random, Array<Lanes<T>> z) {
  Lanes<T> squares = 0;
  for (int i = 0; i < z.size(); ++i) squares += square(z[i] = random.normal());
  return squares;
}

/// The log density of a standard multivariate t at a squared length, up to a constant.
template <class Real>
MYRIAD_INLINE Real student_kernel(const Real& squares, double degrees, int size) {
  return -0.5 * (degrees + size) * log(1 + squares / degrees);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
