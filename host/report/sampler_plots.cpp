#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>

#include "host/output/entry_table.hpp"
#include "host/report/chart.hpp"
#include "host/report/plots.hpp"
#include "host/summary/limits.hpp"

namespace myriad::detail {
namespace {

using KeptIndices = std::vector<int64_t>;

/// Empty unless the entry has it for each kept draw.
std::span<const double> sampler_record(const Entry& entry, std::string_view name) {
  const Draws& records = entry.sampler_records;
  const size_t index = std::ranges::find(records.names, name) - records.names.begin();
  const bool aligned = records.chains == entry.kept.chains && records.length == entry.kept.length;
  return index < records.names.size() && aligned ? records.variable(index) : std::span<const double>();
}

KeptIndices even_share(const KeptIndices& places, int64_t most) {
  const int64_t count = std::min(most, std::ssize(places));
  KeptIndices share(count);
  for (int64_t i = 0; i < count; ++i) share[i] = places[i * std::ssize(places) / count];
  return share;
}

std::vector<double> values_at_draws(std::span<const double> values, const KeptIndices& places) {
  std::vector<double> picked(places.size());
  std::ranges::transform(places, picked.begin(), [&](int64_t place) { return values[place]; });
  return picked;
}

/// Kolmogorov's, which sees a change of spread as well as of place, on any scale.
double distance_between_samples(std::vector<double> first, std::vector<double> second) {
  std::ranges::sort(first);
  std::ranges::sort(second);
  double distance = 0;
  for (size_t i = 0, j = 0; i < first.size() && j < second.size();) {
    const double next = std::min(first[i], second[j]);
    while (i < first.size() && first[i] == next) ++i;
    while (j < second.size() && second[j] == next) ++j;
    distance = std::max(distance, std::abs(static_cast<double>(i) / static_cast<double>(first.size()) -
                                           static_cast<double>(j) / static_cast<double>(second.size())));
  }
  return distance;
}

/// Best first, and one from each container before a second from any. They are parameters, if any were kept.
std::vector<size_t> separating_variables(const Entry& entry, const KeptIndices& divergent, const KeptIndices& others) {
  constexpr size_t kMostVariables = 4;
  std::vector<size_t> candidates(entry.kept.names.size());
  std::iota(candidates.begin(), candidates.end(), 0);
  std::erase_if(candidates, [&](size_t v) { return !(entry.variables[v].sd > 0); });
  const auto is_parameter = [&](size_t v) { return entry.variables[v].is_parameter; };
  if (std::ranges::any_of(candidates, is_parameter)) std::erase_if(candidates, std::not_fn(is_parameter));
  std::map<std::string_view, std::vector<std::pair<double, size_t>>> containers;
  for (const size_t v : candidates) {
    const std::span<const double> values = entry.kept.variable(v);
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) continue;
    containers[container_name(entry.kept.names[v])].emplace_back(
        distance_between_samples(values_at_draws(values, divergent), values_at_draws(values, others)), v);
  }
  std::vector<std::tuple<size_t, double, size_t>> ranked;
  for (auto& [name, elements] : containers) {
    // The best of many elements gains about this by chance, by the bound of Dvoretzky, Kiefer and Wolfowitz.
    const double luck = std::sqrt(std::log(elements.size()) / (2 * static_cast<double>(divergent.size())));
    std::ranges::sort(elements, std::greater<>());
    for (size_t i = 0; i < std::min(kMostVariables, elements.size()); ++i)
      ranked.emplace_back(i, luck - elements[i].first, elements[i].second);
  }
  std::ranges::sort(ranked);
  std::vector<size_t> best(std::min(kMostVariables, ranked.size()));
  for (size_t i = 0; i < best.size(); ++i) best[i] = std::get<2>(ranked[i]);
  return best;
}

struct DivergenceAxis {
  std::string name;
  std::vector<double> divergent, others;

  [[nodiscard]] Range range() const { return Range().cover(divergent).cover(others); }

  /// The neck of a funnel shows only on that scale.
  void take_logs_of_a_scale() {
    constexpr double kWideRatio = 20;
    if (!(range().low > 0 && range().high > kWideRatio * range().low)) return;
    name = "log " + name;
    for (std::vector<double>* values : {&divergent, &others})
      std::ranges::transform(*values, values->begin(), [](double value) { return std::log(value); });
  }
};

struct ChainEnergy {
  std::vector<double> numbers, lows, medians, highs, variances;
};

/// Chains with an energy that is not finite are left out.
ChainEnergy energy_by_chain(const Entry& entry, std::span<const double> energy) {
  const int64_t length = entry.kept.length;
  ChainEnergy chains;
  for (int64_t chain = 0; chain < entry.kept.chains; ++chain) {
    const std::span<const double> own = energy.subspan(chain * length, length);
    const double mean = std::accumulate(own.begin(), own.end(), 0.0) / static_cast<double>(length);
    if (!std::isfinite(mean)) continue;
    double squares = 0;
    for (const double value : own) squares += (value - mean) * (value - mean);
    chains.numbers.push_back(static_cast<double>(chain + 1));
    chains.lows.push_back(quantile(own, 0.05));
    chains.medians.push_back(quantile(own, 0.5));
    chains.highs.push_back(quantile(own, 0.95));
    chains.variances.push_back(squares / static_cast<double>(length - 1));
  }
  return chains;
}

std::string fraction_plot(const Entry& entry, const ChainEnergy& chains, Range across) {
  if (!entry.e_bfmi) return "";
  // An entry does not hold the dimension, but its E-BFMI is that over the chains' mean variance.
  const double dimension = *entry.e_bfmi * std::accumulate(chains.variances.begin(), chains.variances.end(), 0.0) /
                           static_cast<double>(chains.variances.size());
  std::vector<double> fractions(chains.variances.size());
  std::ranges::transform(chains.variances, fractions.begin(), [&](double variance) { return dimension / variance; });
  Chart chart(fmt::format("E-BFMI by chain, from {} draws of each", entry.kept.length), across,
              Range{0, 1}.cover(fractions).padded(), 400, 200);
  chart.level(kLeastBfmi, "limit");
  chart.level(*entry.e_bfmi, "c1");
  chart.dots(chains.numbers, fractions, "points");
  return chart.html(legend_key("c1", "pooled, " + significant(*entry.e_bfmi, 2)) + legend_key("limit", "low, 0.3"));
}

}  // namespace

RemarkedPlots divergence_plots(const Entry& entry) {
  const std::span<const double> diverging = sampler_record(entry, "diverging");
  if (diverging.empty() || entry.divergences.value_or(0) == 0) return {};
  KeptIndices all_divergent;
  KeptIndices all_others;
  for (int64_t i = 0; i < std::ssize(diverging); ++i) (diverging[i] > 0 ? all_divergent : all_others).push_back(i);
  RemarkedPlots figures{"", fmt::format("{} paths diverged, {} of them at the {} draws that are kept for plots.",
                                        *entry.divergences, all_divergent.size(), diverging.size())};
  if (all_divergent.empty()) return figures;
  const KeptIndices divergent = even_share(all_divergent, 300);
  const KeptIndices others = even_share(all_others, 1500);
  std::vector<DivergenceAxis> axes;
  for (const size_t v : separating_variables(entry, divergent, even_share(others, 600))) {
    const std::span<const double> values = entry.kept.variable(v);
    axes.push_back({entry.kept.names[v], values_at_draws(values, divergent), values_at_draws(values, others)});
    axes.back().take_logs_of_a_scale();
  }
  if (const std::span<const double> density = sampler_record(entry, "lp"); axes.size() == 1 && !density.empty())
    axes.push_back({"the log density", values_at_draws(density, divergent), values_at_draws(density, others)});
  for (size_t y = 0; y < axes.size(); ++y) {
    for (size_t x = y + 1; x < axes.size(); ++x) {
      Chart chart(axes[y].name + " against " + axes[x].name, axes[x].range().padded(), axes[y].range().padded(), 300,
                  250);
      chart.dots(axes[x].others, axes[y].others, "cloud");
      chart.dots(axes[x].divergent, axes[y].divergent, "divergent");
      figures.plots += chart.html();
    }
  }
  if (!figures.plots.empty()) {
    figures.remark += fmt::format(
        " {} are red, among {} other draws, in the variables that best tell them apart. Where they gather, the steps "
        "are "
        "too long for the posterior's shape.",
        divergent.size() < all_divergent.size() ? fmt::format("{} of those", divergent.size()) : "Those",
        others.size());
  }
  return figures;
}

RemarkedPlots energy_plots(const Entry& entry) {
  const std::span<const double> energy = sampler_record(entry, "energy");
  if (energy.empty() || entry.kept.length < 2) return {};
  const ChainEnergy chains = energy_by_chain(entry, energy);
  if (chains.numbers.empty()) return {};
  const Range across{0, static_cast<double>(entry.kept.chains + 1)};
  Chart chart("Energy by chain: the median and the middle 90%", across,
              Range().cover(chains.lows).cover(chains.highs).padded(), 400, 200);
  chart.strokes(chains.numbers, chains.lows, chains.highs, "bars");
  chart.dots(chains.numbers, chains.medians, "points");
  return {chart.html() + fraction_plot(entry, chains, across),
          fmt::format(
              "{}Chains that mix have the same energies. A low E-BFMI means that they reach the tails slowly; that of "
              "one short chain is rough.",
              entry.kept.chains < entry.chains
                  ? fmt::format("These are {} of the {} chains, evenly spaced. ", entry.kept.chains, entry.chains)
                  : "")};
}

}  // namespace myriad::detail
