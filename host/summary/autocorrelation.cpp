#include "host/summary/autocorrelation.hpp"

#include <algorithm>
#include <limits>

namespace myriad::detail {

GeyerSum initial_monotone_sum(const std::vector<double>& acf) {
  double tau = -1;
  double smallest = std::numeric_limits<double>::infinity();
  for (size_t lag = 0; lag + 1 < acf.size(); lag += 2) {
    const double pair = acf[lag] + acf[lag + 1];
    if (pair <= 0) return {tau, true};
    smallest = std::min(smallest, pair);
    tau += 2 * smallest;
  }
  return {tau, false};
}

double cutoff_sum(const std::vector<double>& acf) {
  double tau = 1;
  for (size_t lag = 1; lag < acf.size(); ++lag) {
    if (acf[lag] < 0.1) return tau;
    tau += 2 * acf[lag];
  }
  return std::numeric_limits<double>::quiet_NaN();
}

std::optional<int> first_lag_at_most(const std::vector<double>& acf, double level) {
  for (size_t lag = 1; lag < acf.size(); ++lag) {
    if (acf[lag] <= level) return static_cast<int>(lag);
  }
  return std::nullopt;
}

}  // namespace myriad::detail
