#include "host/chains/covariance_fit.hpp"

#include <algorithm>
#include <cmath>

namespace myriad::detail {

double straggler_floor(const std::vector<double>& densities, int dimension) {
  // At a normal target, the log density has an sd of sqrt(dimension / 2), and the width below is near 1 of those.
  // A straggler lies so far down that a healthy chain practically never does, even where the density is skewed.
  constexpr double kLeastDrop = 10;
  constexpr double kDropPerRootDimension = 3;
  constexpr double kDropPerWidth = 5;
  const double width = sorted_quantile(densities, 0.9) - sorted_quantile(densities, 0.5);
  return sorted_quantile(densities, 0.75) -
         (kLeastDrop + kDropPerRootDimension * std::sqrt(dimension) + kDropPerWidth * width);
}

void CovarianceFit::add_snapshot(const Chains& chains, int first_row) {
  const int dimension = chains.rows().dimension;
  const std::vector<double> densities = chains.pilot_values(first_row + dimension);
  const double floor = straggler_floor(densities, dimension);
  if (sums_.empty()) {
    // Sums about the first snapshot's mean keep the variance of a narrow target far from 0.
    const std::vector<double> sums = chains.pilot_sums(first_row, Pooling::Order::kSums, {}, floor);
    centre_.assign(sums.begin() + 1, sums.end());
    for (double& value : centre_) value /= sums[0];
    densities_ = snapshots_ = 0;
  }
  const std::vector<double> sums =
      chains.pilot_sums(first_row, dense_ ? Pooling::Order::kProducts : Pooling::Order::kSquares, centre_, floor);
  sums_.resize(sums.size());
  for (size_t i = 0; i < sums.size(); ++i) sums_[i] += sums[i];
  densities_ += sorted_quantile(densities, 0.5);
  ++snapshots_;
}

Covariance CovarianceFit::covariance(const Covariance& prior, double prior_scale, double weight) const {
  const size_t size = centre_.size();
  const auto blend = [&](size_t i, size_t j, size_t item, double expected) {
    const double squares = sums_[1 + size + item] - sums_[1 + i] * sums_[1 + j] / count();
    return (squares + weight * prior_scale * prior_scale * expected) / (count() - 1 + weight);
  };
  Covariance fitted{centre_, std::vector<double>(size), false};
  for (size_t i = 0; i < size; ++i) {
    fitted.centre[i] += sums_[1 + i] / count();
    const double variance = blend(i, i, dense_ ? i * (i + 3) / 2 : i, prior.sd(i) * prior.sd(i));
    fitted.factor[i] = variance > 0 ? std::sqrt(variance) : prior_scale * prior.sd(i);
  }
  if (!dense_) return fitted;
  SquareMatrix matrix = matrix_of(prior);
  for (size_t i = 0, item = 0; i < size; ++i) {
    for (size_t j = 0; j <= i; ++j) matrix(i, j) = blend(i, j, item++, matrix(i, j));
  }
  const std::optional<SquareMatrix> factor = cholesky(matrix, 1e-15);
  return factor ? Covariance{fitted.centre, factor->values, true} : fitted;
}

void CovarianceFit::serialize(const Archive& archive) {
  archive("centre", centre_);
  archive("sums", sums_);
  archive("densities", densities_);
  archive("snapshots", snapshots_);
}

}  // namespace myriad::detail
