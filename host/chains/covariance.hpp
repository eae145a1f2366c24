// The covariance of a proposal. For Hamiltonian samplers it is the inverse of the mass matrix.
#pragma once

#include <vector>

#include "host/base/archive.hpp"
#include "host/summary/linear_algebra.hpp"
#include "kernels/buffer.hpp"

namespace myriad::detail {

/// No proper posterior is this wide, and a float holds its square.
inline constexpr double kRunawaySd = 1e18;

/// `factor` is the sds, or if `dense`, the whole Cholesky factor.
struct Covariance {
  std::vector<double> centre, factor;
  bool dense = false;

  static Covariance unit(int dimension);
  /// From the setting `scale`: one sd, one for each parameter, or a whole matrix.
  static Covariance from_scale(const std::vector<double>& scale, int dimension);

  /// Of the factor.
  [[nodiscard]] double log_determinant() const;
  /// Of one coordinate.
  [[nodiscard]] double sd(size_t index) const;
};

/// A Covariance in the back end's memory.
class PlacedCovariance {
 public:
  PlacedCovariance() = default;
  PlacedCovariance(Backend& backend, const Covariance& covariance)
      : centre_(backend, covariance.centre), factor_(backend, covariance.factor), dense_(covariance.dense) {}

  [[nodiscard]] CovarianceView get() const { return {centre_.data(), factor_.data(), dense_}; }

 private:
  Buffer<double> centre_, factor_;
  bool dense_ = false;
};

/// The most that one's sd, along any direction, exceeds or falls short of the other's, as a ratio of 1 or more.
double greatest_ratio(const Covariance& a, const Covariance& b);
/// From b's centre to a's, in b's sds, along the coordinate where that is most.
double greatest_shift(const Covariance& a, const Covariance& b);

/// The inverse mass matrix under which the target is nearest a standard normal in Fisher divergence, as in nutpie:
/// the geometric mean of the positions' covariance and the inverse of the gradients'. For a normal target it is right
/// however the chains lie. `forces` is of the gradients as whitened by `metric`.
Covariance fisher_metric(const Covariance& positions, const Covariance& forces, const Covariance& metric);

SquareMatrix matrix_of(const Covariance& covariance);

void serialize(const Archive& archive, Covariance& value);

}  // namespace myriad::detail
