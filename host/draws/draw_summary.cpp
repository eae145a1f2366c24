#include "host/draws/draw_summary.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/warning_code.hpp"
#include "host/draws/coda.hpp"
#include "host/draws/distribution.hpp"
#include "host/draws/rank_normalised.hpp"
#include "host/summary/autocorrelation.hpp"
#include "kernels/buffer.hpp"
#include "kernels/cpu/parallel.hpp"

namespace myriad::detail {
namespace {

constexpr size_t kMostForMpsrf = 200;

Sorted sort_on(Backend& backend, Values values) {
  std::vector<uint32_t> places(values.size());
  std::iota(places.begin(), places.end(), 0U);
  Buffer<double> keys(backend, std::ssize(values));
  keys.upload(values);
  const Buffer<uint32_t> moved(backend, places);
  backend.sort({keys.data(), moved.data(), keys.size()});
  return {keys.download(), moved.download()};
}

void add_intervals(Variable& out, const std::vector<double>& sorted) {
  out.q2_5 = sorted_quantile(sorted, 0.025);
  out.q50 = sorted_quantile(sorted, 0.5);
  out.q97_5 = sorted_quantile(sorted, 0.975);
  const size_t gap =
      std::min(sorted.size() - 1, static_cast<size_t>(std::nearbyint(0.95 * static_cast<double>(sorted.size()))));
  size_t best = 0;
  for (size_t i = 1; i + gap < sorted.size(); ++i) {
    if (sorted[i + gap] - sorted[i] < sorted[best + gap] - sorted[best]) best = i;
  }
  out.hpd_low = sorted[best];
  out.hpd_high = sorted[best + gap];
}

void add_coda_figures(Variable& out, const Draws& draws, size_t index) {
  const Values values = draws.variable(index);
  const ScaleReduction reduction = scale_reduction(CentredChains({values.begin(), values.end()}, draws.length));
  out.psrf = reduction.estimate;
  out.psrf_upper = reduction.upper;
  for (int64_t chain = 0; draws.length >= kShortestForAcf && chain < draws.chains; ++chain) {
    out.geweke.push_back(geweke_score(draws.chain(index, chain)));
  }
}

void note_short_chains(Entry& entry) {
  if (entry.draws < kShortestForAcf && entry.superchains == 0) {
    entry.warnings.push_back(
        {codes::kShortChains, "",
         "with under 12 draws a chain, effective sizes come from the spread of chain means, and Geweke's score is "
         "undefined; judge convergence by nested R-hat, with --superchains",
         false});
  }
}

/// Fills `outputs[v]`, unless it is null, from variable v of the draws. Returns the variables whose draws are finite.
std::vector<size_t> add_figures(Entry& entry, const std::vector<Variable*>& outputs, const Draws& draws,
                                Backend& backend, void (*between_variables)()) {
  entry.kept_chains = draws.chains;
  entry.kept_draws = std::max(entry.kept_draws, draws.length);
  if (draws.length == 0) return {};
  const Device device = backend.device();
  const bool on_gpu = device.backend == BackendKind::kCuda;
  const int threads = on_gpu ? default_threads() : device.threads;
  const RankNormalised split(draws.chains, draws.length, threads);
  std::vector<size_t> finite;
  for (size_t v = 0; v < draws.names.size(); ++v) {
    if (std::ranges::all_of(draws.variable(v), [](double value) { return std::isfinite(value); })) finite.push_back(v);
  }
  std::vector<size_t> wanted = finite;
  std::erase_if(wanted, [&](size_t v) { return outputs[v] == nullptr; });
  // A GPU sorts one variable at a time, from this thread; CPU threads each sort their own.
  for (size_t first = 0; first < wanted.size(); first += threads) {
    if (between_variables != nullptr) between_variables();
    std::vector<Sorted> sorted(std::min<size_t>(threads, wanted.size() - first));
    for (size_t i = 0; on_gpu && i < sorted.size(); ++i)
      sorted[i] = sort_on(backend, draws.variable(wanted[first + i]));
    parallel_for(threads, std::ssize(sorted), [&](int64_t i, int) {
      const size_t v = wanted[first + i];
      if (!on_gpu) sorted[i] = sort_on(backend, draws.variable(v));
      outputs[v]->kept_draws = draws.chains * draws.length;
      add_intervals(*outputs[v], sorted[i].values);
      // Chains of different samples are not meant to agree.
      if (sorted[i].values.front() == sorted[i].values.back() || entry.samples > 1) return;
      split.add(*outputs[v], draws.variable(v), sorted[i]);
      add_coda_figures(*outputs[v], draws, v);
    });
  }
  return finite;
}

}  // namespace

Draws thinned(const Draws& draws, int64_t count) {
  // Long traces of a few chains say more than short ones of many.
  const int64_t chain_step =
      divide_up(draws.chains, std::max<int64_t>(4, count / std::clamp<int64_t>(draws.length, 1, 512)));
  const int64_t chains = divide_up(draws.chains, chain_step);
  const int64_t step = std::max<int64_t>(1, divide_up(draws.length, std::max<int64_t>(1, count / chains)));
  Draws result{draws.names, chains, draws.length / step, draws.spacing * step, {}};
  for (size_t v = 0; v < draws.names.size(); ++v) {
    for (int64_t chain = 0; chain < draws.chains; chain += chain_step) {
      for (int64_t t = step - 1; t < draws.length; t += step) result.values.push_back(draws.chain(v, chain)[t]);
    }
  }
  return result;
}

Draws thinned_in_time(const Draws& draws, int64_t count) {
  if (draws.names.empty()) return draws;
  const int64_t step = std::max<int64_t>(1, draws.length / divide_up(count, draws.chains));
  Draws result{draws.names, draws.chains, draws.length / step, draws.spacing * step, {}};
  result.values.reserve(draws.names.size() * result.chains * result.length);
  for (int64_t first = 0; first < std::ssize(draws.values); first += draws.length) {
    for (int64_t t = step - 1; t < draws.length; t += step) result.values.push_back(draws.values[first + t]);
  }
  return result;
}

void summarise_some_draws(Entry& entry, const Draws& draws, const std::vector<int>& rows, Backend& backend,
                          void (*between_variables)()) {
  std::vector<Variable*> outputs;
  outputs.reserve(rows.size());
  for (const int row : rows) outputs.push_back(&entry.variables[row]);
  add_figures(entry, outputs, draws, backend, between_variables);
}

void summarise_draws(Entry& entry, const Draws& draws, Backend& backend, int64_t retained,
                     void (*between_variables)()) {
  std::vector<Variable*> outputs(draws.names.size());
  const bool some_done = entry.kept_draws > 0;
  for (size_t v = 0; v < outputs.size(); ++v) {
    if (!some_done || std::isnan(entry.variables[v].q50)) outputs[v] = &entry.variables[v];
  }
  std::vector<size_t> finite = add_figures(entry, outputs, draws, backend, between_variables);
  if (draws.length == 0) return;
  std::erase_if(finite, [&](size_t v) { return !(entry.variables[v].sd > 0); });
  note_short_chains(entry);
  // A lattice's energy per spin only repeats its energy.
  if (entry.beta && !finite.empty() && finite[0] == 0) finite.erase(finite.begin());
  if (draws.chains > 1 && entry.samples < 2 && finite.size() > 1 && finite.size() <= kMostForMpsrf)
    entry.mpsrf = multivariate_scale_reduction(draws, finite);
  entry.kept = thinned(draws, std::min(retained, (int64_t{1} << 22) / std::max<int64_t>(1, std::ssize(draws.names))));
}

}  // namespace myriad::detail
