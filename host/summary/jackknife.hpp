// Errors for functions of several means and variances.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "host/summary/recorder.hpp"
#include "myriad/result.hpp"

namespace myriad::detail {

struct MeanAndVariance {
  double mean, variance;
  double thermal_variance = variance;  ///< within a sample of the bonds, on average
};

/// The standard error from a figure's values with each batch left out in turn. Undefined if they do not vary.
double jackknife_error(std::span<const double> left_out);

class Jackknife {
 public:
  /// Takes one MeanAndVariance for each of the chosen variables, in their order.
  using Figures = const std::vector<MeanAndVariance>&;
  using Statistic = std::function<double(Figures)>;

  /// Leaves out batches long enough for the slowest of `variables`, which index `entry.variables`, or else whole
  /// samples if the entry has several. Chains go out `together` at a time.
  Jackknife(const Recorder& recorder, const Entry& entry, const std::vector<int>& variables, int64_t together = 1);

  [[nodiscard]] Derived estimate(const std::string& name, const Statistic& statistic) const;

 private:
  std::vector<MeanAndVariance> whole_;
  std::vector<std::vector<MeanAndVariance>> left_out_;
};

}  // namespace myriad::detail
