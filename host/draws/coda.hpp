// The older diagnostics, defined so as to agree with R's coda.
#pragma once

#include "host/draws/series.hpp"
#include "myriad/draws.hpp"

namespace myriad::detail {

struct ScaleReduction {
  double estimate, upper;
};

/// Gelman and Rubin (1992), with the correction of Brooks and Gelman (1998) and a 97.5% bound.
ScaleReduction scale_reduction(const CentredChains& chains);
/// Over the variables listed. NaN if their covariance within chains is singular.
double multivariate_scale_reduction(const Draws& draws, const std::vector<size_t>& variables);
/// Geweke (1992): the first tenth against the last half, with spectral densities from autoregressions.
double geweke_score(Values chain);

}  // namespace myriad::detail
