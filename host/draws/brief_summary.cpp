#include "host/draws/brief_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/base/cancellation.hpp"
#include "host/base/warning_code.hpp"
#include "host/draws/series.hpp"
#include "host/summary/laws.hpp"
#include "host/summary/verdict.hpp"
#include "kernels/cpu/parallel.hpp"

namespace myriad::detail {
namespace {

/// Counts the values in equal bins, and sorts only the bins that a quantile lies in. The outer bins have no end.
void add_quantiles_by_bins(Variable& out, Values values) {
  constexpr int kBins = 1024;
  constexpr double kSdsEachWay = 3;
  const double low = out.mean - kSdsEachWay * out.sd;
  const double density = kBins / (2 * kSdsEachWay * out.sd);
  std::vector<uint16_t> bins(values.size());
#pragma omp simd
  for (size_t i = 0; i < values.size(); ++i) {
    const double place = (values[i] - low) * density;
    bins[i] = static_cast<uint16_t>(static_cast<int>(std::min(std::max(place, 0.0), kBins - 1.0)));
  }
  std::array<size_t, kBins + 1> before{};
  for (const uint16_t bin : bins) ++before[bin + 1];
  for (int bin = 0; bin < kBins; ++bin) before[bin + 1] += before[bin];

  const std::pair<double, double*> wanted[] = {{0.025, &out.q2_5}, {0.5, &out.q50}, {0.975, &out.q97_5}};
  const auto bin_of = [&](size_t rank) { return std::ranges::upper_bound(before, rank) - before.begin() - 1; };
  const auto position_of = [&](double probability) { return static_cast<double>(values.size() - 1) * probability; };
  std::array<uint8_t, kBins> needed{};
  for (const auto& each : wanted) {
    for (const size_t next : {0, 1}) needed[bin_of(static_cast<size_t>(position_of(each.first)) + next)] = 1;
  }
  std::vector<double> some;
  for (size_t i = 0; i < values.size(); ++i) {
    if (needed[bins[i]] != 0) some.push_back(values[i]);
  }
  for (const auto& [probability, quantile] : wanted) {
    const double position = position_of(probability);
    auto rank = static_cast<size_t>(position);
    for (int64_t bin = bin_of(rank) - 1; bin >= 0; --bin) rank -= needed[bin] != 0 ? 0 : before[bin + 1] - before[bin];
    const auto at = some.begin() + static_cast<ptrdiff_t>(rank);
    std::nth_element(some.begin(), at, some.end());
    *quantile = std::lerp(*at, *std::min_element(at + 1, some.end()), position - std::floor(position));
  }
}

/// The mean of a part's distances from `centre`, and the sum of their squares about that mean.
std::pair<double, double> moments_about(Values part, double centre) {
  double sum = 0;
  double squares = 0;
#pragma omp simd reduction(+ : sum, squares)
  for (size_t i = 0; i < part.size(); ++i) {
    sum += part[i] - centre;
    squares += (part[i] - centre) * (part[i] - centre);
  }
  const double mean = sum / static_cast<double>(part.size());
  return {mean, std::max(0.0, squares - sum * mean)};
}

Variable brief_figures(const Draws& draws, size_t v, double t_quantile) {
  Variable out{.name = draws.names[v], .is_parameter = false, .kept_draws = draws.chains * draws.length};
  const double centre = draws.variable(v)[0];
  const auto chains = static_cast<double>(draws.chains);
  const auto length = static_cast<double>(draws.length);
  const int64_t half = draws.length / 2;
  std::vector<double> means;
  std::vector<double> half_means;
  double within = 0;
  double within_halves = 0;
  for (int64_t chain = 0; chain < draws.chains; ++chain) {
    const Values own = draws.chain(v, chain);
    const auto [mean, squares] = moments_about(own, centre);
    means.push_back(mean);
    within += squares;
    for (const Values part : {own.first(half), own.last(half)}) {
      const auto [part_mean, part_squares] = moments_about(part, centre);
      half_means.push_back(part_mean);
      within_halves += part_squares;
    }
  }
  const double between = variance_of(means);
  if (!std::isfinite(within + between + centre)) return out;
  out.mean = out.q2_5 = out.q50 = out.q97_5 = centre + mean_of(means);
  out.sd = std::sqrt((within + length * between * (chains - 1)) / (chains * length - 1));
  if (out.sd <= 1e-15 * std::abs(out.mean)) {
    out.sd = 0;
    return out;
  }
  out.mcse = std::sqrt(between / chains);
  out.mean_low = out.mean - t_quantile * out.mcse;
  out.mean_high = out.mean + t_quantile * out.mcse;
  out.batch_size = draws.length;
  out.batches = draws.chains;
  out.tau = length * between / (out.sd * out.sd);
  out.ess = chains * length / out.tau;
  const auto rhat = [](double parts, double each, double squares, double of_means) {
    return std::sqrt((each - 1) / each + of_means * parts * (each - 1) / squares);
  };
  out.rhat_classic = rhat(chains, length, within, between);
  out.rhat_basic = rhat(2 * chains, static_cast<double>(half), within_halves, variance_of(half_means));
  add_quantiles_by_bins(out, draws.variable(v));
  return out;
}

}  // namespace

Entry summarise_briefly(const Draws& draws, const std::vector<size_t>& places, int threads) {
  constexpr int64_t kVariablesPerQuestion = 256;
  const double t_quantile = student_quantile(0.975, static_cast<double>(draws.chains - 1));
  Entry entry;
  entry.variables.resize(places.size());
  for (int64_t first = 0; first < std::ssize(places); first += kVariablesPerQuestion) {
    stop_if_asked();
    parallel_for(threads, std::min(kVariablesPerQuestion, std::ssize(places) - first), [&](int64_t i, int) {
      entry.variables[first + i] = brief_figures(draws, places[first + i], t_quantile);
    });
  }
  // The usual limit is for long chains; short ones scatter more.
  const double usual = rhat_limit(draws.chains, static_cast<double>(places.size()));
  const double limit = std::sqrt(1 + (usual * usual - 1) * std::max(1.0, 200 / static_cast<double>(draws.length)));
  for (const Variable& variable : entry.variables) {
    if (std::isnan(variable.mean)) {
      entry.warnings.push_back({codes::kNonFinite, variable.name,
                                "some draws are missing, infinite or too large to square, so no figure is defined",
                                true});
    } else if (variable.rhat_basic > limit) {
      entry.warnings.push_back({codes::kNotConverged, variable.name,
                                fmt::format("split R-hat is {:.3f}, above {:.3f}: the chains disagree; run longer",
                                            variable.rhat_basic, limit),
                                true});
    }
  }
  return entry;
}

}  // namespace myriad::detail
