#include "host/model/spread_fit.hpp"

#include <algorithm>
#include <cmath>

namespace myriad::detail {
namespace {

SquareMatrix factor_of(const Spread& spread) {
  SquareMatrix factor(spread.centre.size());
  if (spread.dense) factor.values = spread.factor;
  for (size_t i = 0; !spread.dense && i < factor.size; ++i) factor(i, i) = spread.factor[i];
  return factor;
}

SquareMatrix covariance_of(const Spread& spread) {
  const SquareMatrix factor = factor_of(spread);
  SquareMatrix transposed(factor.size);
  for (size_t i = 0; i < factor.values.size(); ++i) transposed(i % factor.size, i / factor.size) = factor.values[i];
  return product(factor, transposed);
}

}  // namespace

double straggler_floor(const std::vector<double>& densities, int dimension) {
  // At a normal target, the log density has an sd of sqrt(dimension / 2).
  const double width = sorted_quantile(densities, 0.9) - sorted_quantile(densities, 0.5);
  return sorted_quantile(densities, 0.75) - (10 + 3 * std::sqrt(dimension) + 5 * width);
}

void SpreadFit::add_snapshot(const Chains& chains, int first_row) {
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

Spread SpreadFit::spread(const Spread& prior, double stretch, double weight) const {
  const size_t size = centre_.size();
  const auto blend = [&](size_t i, size_t j, size_t item, double expected) {
    const double squares = sums_[1 + size + item] - sums_[1 + i] * sums_[1 + j] / count();
    return (squares + weight * stretch * stretch * expected) / (count() - 1 + weight);
  };
  Spread fitted{centre_, std::vector<double>(size), false};
  for (size_t i = 0; i < size; ++i) {
    fitted.centre[i] += sums_[1 + i] / count();
    const double variance = blend(i, i, dense_ ? i * (i + 3) / 2 : i, prior.sd(i) * prior.sd(i));
    fitted.factor[i] = variance > 0 ? std::sqrt(variance) : stretch * prior.sd(i);
  }
  if (!dense_) return fitted;
  SquareMatrix covariance = covariance_of(prior);
  for (size_t i = 0, item = 0; i < size; ++i) {
    for (size_t j = 0; j <= i; ++j) covariance(i, j) = blend(i, j, item++, covariance(i, j));
  }
  const std::optional<SquareMatrix> factor = cholesky(covariance, 1e-15);
  return factor ? Spread{fitted.centre, factor->values, true} : fitted;
}

void SpreadFit::keep(const Archive& archive) {
  archive("centre", centre_);
  archive("sums", sums_);
  archive("densities", densities_);
  archive("snapshots", snapshots_);
}

double greatest_ratio(const Spread& a, const Spread& b) {
  if (a.dense || b.dense) {
    const std::vector<double> variances = relative_eigenvalues(covariance_of(a), factor_of(b));
    return variances.front() > 0 ? std::sqrt(std::max(variances.back(), 1 / variances.front())) : kInfinity;
  }
  double ratio = 1;
  for (size_t i = 0; i < a.centre.size(); ++i) ratio = std::max({ratio, a.sd(i) / b.sd(i), b.sd(i) / a.sd(i)});
  return ratio;
}

double greatest_shift(const Spread& a, const Spread& b) {
  double shift = 0;
  for (size_t i = 0; i < a.centre.size(); ++i) shift = std::max(shift, std::abs(a.centre[i] - b.centre[i]) / b.sd(i));
  return shift;
}

void describe(const Archive& archive, Spread& value) {
  MYRIAD_KEEP(centre);
  MYRIAD_KEEP(factor);
  MYRIAD_KEEP(dense);
}

}  // namespace myriad::detail
