// Chains of one variable in memory, and their means, R-hat and effective size.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace myriad::detail {

using Values = std::span<const double>;

double mean_of(Values values);
/// Divisor n - 1.
double covariance_of(Values a, Values b);
inline double variance_of(Values values) { return covariance_of(values, values); }
/// The sum of x[t] x[t + lag].
double lagged_sum(Values x, int64_t lag);

/// Chains of equal length, each held about its own mean.
class CentredChains {
 public:
  CentredChains(std::vector<double> values, int64_t length);

  [[nodiscard]] const std::vector<double>& means() const { return means_; }
  [[nodiscard]] const std::vector<double>& variances() const { return variances_; }
  [[nodiscard]] Values chain(int64_t index) const { return Values(values_).subspan(index * length_, length_); }
  [[nodiscard]] int64_t chains() const { return std::ssize(means_); }
  [[nodiscard]] int64_t length() const { return length_; }

  /// Both are NaN for constant draws.
  [[nodiscard]] double rhat() const;
  /// Geyer's initial monotone sequence across chains, as Vehtari et al. (2021) define it.
  [[nodiscard]] double ess() const;
  /// From the spread of the chains' means, for chains too short for an autocorrelation.
  [[nodiscard]] double ess_between_chains() const;

 private:
  /// Extends `known`, the mean over chains of the autocovariance at each lag, beyond `lag`.
  void find_autocovariances(std::vector<double>& known, int64_t lag) const;

  std::vector<double> values_, means_, variances_;
  int64_t length_;
};

}  // namespace myriad::detail
