#include "host/draws/coda.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/summary/laws.hpp"
#include "host/summary/linear_algebra.hpp"
#include "myriad/result.hpp"

namespace myriad::detail {
namespace {

/// At frequency 0, from the Yule-Walker autoregression whose order minimises AIC, by Levinson's recursion.
double spectral_density(Values values) {
  const auto n = static_cast<double>(values.size());
  const CentredChains centred({values.begin(), values.end()}, std::ssize(values));
  const auto most = static_cast<int>(std::min(n - 1, std::floor(10 * std::log10(n))));
  std::vector<double> covariances(most + 1);
  for (int lag = 0; lag <= most; ++lag) covariances[lag] = lagged_sum(centred.chain(0), lag) / n;
  std::vector<double> weights;
  std::vector<double> previous;
  weights.reserve(most);
  previous.reserve(most);
  double variance = covariances[0];
  double best = n * std::log(variance);
  double density = variance * n / (n - 1);
  for (int order = 1; order <= most && variance > 0; ++order) {
    double partial = covariances[order];
    for (int j = 1; j < order; ++j) partial -= weights[j - 1] * covariances[order - j];
    partial /= variance;
    previous = weights;
    for (int j = 1; j < order; ++j) weights[j - 1] -= partial * previous[order - j - 1];
    weights.push_back(partial);
    variance *= 1 - partial * partial;
    if (const double criterion = n * std::log(variance) + 2 * order; criterion < best) {
      best = criterion;
      density = variance * n / (n - order - 1) / std::pow(1 - std::accumulate(weights.begin(), weights.end(), 0.0), 2);
    }
  }
  return density;
}

}  // namespace

ScaleReduction scale_reduction(const CentredChains& chains) {
  const auto n = static_cast<double>(chains.length());
  const auto m = static_cast<double>(chains.chains());
  const double within = mean_of(chains.variances());
  if (m < 2 || !(within > 0)) return {kUndefined, kUndefined};
  // In units of the variance within chains, so that fourth powers neither overflow nor vanish.
  std::vector<double> variances = chains.variances();
  std::vector<double> deviations = chains.means();
  const double mean = mean_of(deviations);
  for (double& value : variances) value /= within;
  for (double& value : deviations) value = (value - mean) * (value - mean) / within;
  const double between = n * variance_of(chains.means()) / within;
  const double spread = variance_of(variances) / m;
  const double factor = 1 + 1 / m;
  const double pooled = (n - 1) / n + factor * between / n;
  const double pooled_variance = ((n - 1) * (n - 1) * spread + factor * factor * 2 * between * between / (m - 1) +
                                  2 * (n - 1) * factor * n / m * covariance_of(variances, deviations)) /
                                 (n * n);
  const double correction = 1 + 2 / (2 * pooled * pooled / pooled_variance + 1);
  return {std::sqrt(correction * pooled),
          std::sqrt(correction * ((n - 1) / n + f_quantile(0.975, m - 1, 2 / spread) * factor * between / n))};
}

double multivariate_scale_reduction(const Draws& draws, const std::vector<size_t>& variables) {
  const size_t size = variables.size();
  std::vector<std::vector<double>> means(size);
  SquareMatrix within(size);
  SquareMatrix between(size);
  std::vector<double> centred;
  for (int64_t chain = 0; chain < draws.chains; ++chain) {
    centred.clear();
    for (size_t i = 0; i < size; ++i) {
      const double mean = means[i].emplace_back(mean_of(draws.chain(variables[i], chain)));
      for (const double value : draws.chain(variables[i], chain)) centred.push_back(value - mean);
    }
    add_products(within, centred, 1 / static_cast<double>(draws.chains * (draws.length - 1)));
  }
  for (size_t i = 0; i < size; ++i) {
    for (size_t j = 0; j <= i; ++j) between(i, j) = covariance_of(means[i], means[j]);
  }
  const std::optional<SquareMatrix> factor = cholesky(within, 1e-10);
  if (!factor) return kUndefined;
  // coda has the number of variables where Brooks and Gelman have that of chains.
  return std::sqrt(1 - 1 / static_cast<double>(draws.length) +
                   (1 + 1 / static_cast<double>(size)) * relative_eigenvalues(between, *factor).back());
}

double geweke_score(Values chain) {
  const auto last = static_cast<double>(chain.size());
  const Values early = chain.first(static_cast<size_t>(std::ceil(1 + 0.1 * (last - 1))));
  const Values late = chain.subspan(static_cast<size_t>(std::floor(last - 0.5 * (last - 1))) - 1);
  const double variance = spectral_density(early) / static_cast<double>(early.size()) +
                          spectral_density(late) / static_cast<double>(late.size());
  return variance > 0 && std::isfinite(variance) ? (mean_of(early) - mean_of(late)) / std::sqrt(variance) : kUndefined;
}

}  // namespace myriad::detail
