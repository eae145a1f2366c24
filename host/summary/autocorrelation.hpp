// Autocorrelation times from an ACF that starts at lag 0.
#pragma once

#include <optional>
#include <vector>

namespace myriad::detail {

/// Shorter chains have no ACF worth summing.
inline constexpr int kShortestForAcf = 12;

struct GeyerSum {
  double tau;
  bool complete;  ///< false if the lags ran out first, which makes `tau` a lower bound
};

/// Geyer's (1992) initial monotone sequence estimate of 1 + 2 sum(rho).
GeyerSum initial_monotone_sum(const std::vector<double>& acf);

/// 1 + 2 sum(rho) up to the first rho below 0.1, which is left out. NaN if there is none.
double cutoff_sum(const std::vector<double>& acf);

std::optional<int> first_lag_at_most(const std::vector<double>& acf, double level);

}  // namespace myriad::detail
