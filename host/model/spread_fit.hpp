// The mean and covariance of the pilot chains, pooled over some snapshots.
#pragma once

#include "host/draws/distribution.hpp"
#include "host/model/chains.hpp"

namespace myriad::detail {

/// Chains whose log density is below this are far from the bulk of `densities`, which are in rising order.
double straggler_floor(const std::vector<double>& densities, int dimension);

class SpreadFit {
 public:
  explicit SpreadFit(bool dense) : dense_(dense) {}

  /// `first_row` begins a position, which its density follows. Stragglers are left out.
  void add_snapshot(const Chains& chains, int first_row);
  void clear() { sums_.clear(); }

  [[nodiscard]] double count() const { return sums_.empty() ? 0 : sums_[0]; }
  [[nodiscard]] double median_density() const { return densities_ / snapshots_; }
  /// The fit, drawn toward `prior` stretched by `stretch` as if that came from `weight` points.
  [[nodiscard]] Spread spread(const Spread& prior, double stretch, double weight) const;

  void keep(const Archive& archive);

 private:
  bool dense_;
  std::vector<double> centre_, sums_;
  double densities_ = 0, snapshots_ = 0;
};

/// The most that one spread's sd, along any direction, exceeds or falls short of the other's, as a ratio of 1 or more.
double greatest_ratio(const Spread& a, const Spread& b);
/// From b's centre to a's, in b's sds, along the coordinate where that is most.
double greatest_shift(const Spread& a, const Spread& b);

void describe(const Archive& archive, Spread& value);

}  // namespace myriad::detail
