// Errors for functions of several means and variances.
#pragma once

#include <functional>
#include <vector>

#include "host/summary/recorder.hpp"
#include "myriad/result.hpp"

namespace myriad::detail {

struct MeanAndVariance {
  double mean, variance;
};

class Jackknife {
 public:
  /// Takes one MeanAndVariance for each of the chosen variables, in their order.
  using Statistic = std::function<double(const std::vector<MeanAndVariance>&)>;

  /// Leaves out batches long enough for the slowest of `variables`, which index `entry.variables`.
  Jackknife(const Recorder& recorder, const Entry& entry, const std::vector<int>& variables);

  [[nodiscard]] Derived estimate(const std::string& name, const Statistic& statistic) const;

 private:
  std::vector<MeanAndVariance> whole_;
  std::vector<std::vector<MeanAndVariance>> left_out_;
};

}  // namespace myriad::detail
