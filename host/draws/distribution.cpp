#include "host/draws/distribution.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/base/validate.hpp"
#include "host/draws/series.hpp"
#include "myriad/draws.hpp"

namespace myriad {
namespace {

using detail::require;
using detail::sorted_quantile;

std::vector<double> sorted_finite(std::span<const double> values) {
  std::vector<double> finite;
  std::ranges::copy_if(values, std::back_inserter(finite), [](double value) { return std::isfinite(value); });
  require(!finite.empty(), "there is no finite value");
  std::ranges::sort(finite);
  return finite;
}

/// Silverman's rule of thumb.
double bandwidth(const std::vector<double>& sorted) {
  const double sd = sorted.size() > 1 ? std::sqrt(detail::variance_of(sorted)) : 0;
  double spread = std::min(sd, (sorted_quantile(sorted, 0.75) - sorted_quantile(sorted, 0.25)) / 1.34);
  for (const double other : {sd, std::abs(sorted[0]), 1.0}) spread = spread > 0 ? spread : other;
  return 0.9 * spread * std::pow(static_cast<double>(sorted.size()), -0.2);
}

}  // namespace

double detail::sorted_quantile(std::span<const double> sorted, double probability) {
  const double position = static_cast<double>(sorted.size() - 1) * probability;
  const auto below = static_cast<size_t>(position);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)], position - std::floor(position));
}

double quantile(std::span<const double> values, double probability) {
  require(probability >= 0 && probability <= 1, "a quantile's probability must be from 0 to 1");
  return sorted_quantile(sorted_finite(values), probability);
}

Histogram histogram(std::span<const double> values, int bins, double low, double high) {
  require(bins > 0 && low < high && std::isfinite(high - low), "a histogram needs a bin or more, and a finite range");
  Histogram result{low, (high - low) / bins, std::vector<int64_t>(bins)};
  for (const double value : values) {
    if (value >= low && value <= high)
      ++result.counts[std::min(bins - 1, static_cast<int>((value - low) / (high - low) * bins))];
  }
  return result;
}

Histogram histogram(std::span<const double> values, int bins) {
  const std::vector<double> sorted = sorted_finite(values);
  const double margin = sorted.front() == sorted.back() ? std::max(0.5, 1e-9 * std::abs(sorted[0])) : 0;
  return histogram(sorted, bins, sorted.front() - margin, sorted.back() + margin);
}

DensityCurve kernel_density(std::span<const double> values, int points, double low, double high) {
  require(points > 1 && low < high, "a density needs two points or more, and a range");
  const std::vector<double> sorted = sorted_finite(values);
  DensityCurve curve{bandwidth(sorted), {}, {}};
  const double reach = 8 * curve.bandwidth;
  for (int i = 0; i < points; ++i) {
    const double x = curve.x.emplace_back(std::lerp(low, high, static_cast<double>(i) / (points - 1)));
    double sum = 0;
    for (auto at = std::ranges::lower_bound(sorted, x - reach); at != sorted.end() && *at <= x + reach; ++at) {
      const double z = (*at - x) / curve.bandwidth;
      sum += std::exp(-0.5 * z * z);
    }
    curve.density.push_back(sum /
                            (static_cast<double>(sorted.size()) * curve.bandwidth * std::sqrt(2 * std::numbers::pi)));
  }
  return curve;
}

}  // namespace myriad
