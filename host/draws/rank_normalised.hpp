// Rank-normalised split R-hat, and bulk and tail ESS (Vehtari, Gelman, Simpson, Carpenter and Buerkner 2021).
#pragma once

#include <algorithm>
#include <cmath>

#include "host/draws/coda.hpp"
#include "host/draws/distribution.hpp"
#include "host/summary/autocorrelation.hpp"
#include "host/summary/laws.hpp"
#include "kernels/cpu/parallel.hpp"

namespace myriad::detail {

struct Sorted {
  std::vector<double> values;
  std::vector<uint32_t> places;
};

/// In the order of the distance from `centre`, by merging outward from it.
inline Sorted folded(const Sorted& sorted, double centre) {
  Sorted result{std::vector<double>(sorted.values.size()), std::vector<uint32_t>(sorted.values.size())};
  size_t up = std::ranges::lower_bound(sorted.values, centre) - sorted.values.begin();
  size_t down = up;
  for (size_t i = 0; i < result.values.size(); ++i) {
    const bool below =
        up == sorted.values.size() || (down > 0 && centre - sorted.values[down - 1] < sorted.values[up] - centre);
    const size_t next = below ? --down : up++;
    result.values[i] = std::abs(sorted.values[next] - centre);
    result.places[i] = sorted.places[next];
  }
  return result;
}

/// For chains of one shape.
class RankNormalised {
 public:
  /// The middle draw of an odd chain is left out. A single draw is not split.
  RankNormalised(int64_t chains, int64_t length, int threads)
      : length_(length),
        half_(std::max<int64_t>(1, length / 2)),
        left_out_(length > 1 && length % 2 == 1 ? length / 2 : -1),
        scores_(chains * (length - (left_out_ >= 0 ? 1 : 0))) {
    parallel_for(threads, divide_up(std::ssize(scores_), 2), [&](int64_t i, int) {
      scores_[scores_.size() - 1 - i] = -(scores_[i] = score(static_cast<double>(i + 1)));
    });
  }

  void add(Variable& out, Values values, const Sorted& sorted) const {
    const CentredChains scores(normal_scores(sorted), half_);
    const double bulk = scores.rhat();
    const double tail = CentredChains(normal_scores(folded(sorted, out.q50)), half_).rhat();
    out.rhat = std::isnan(tail) ? tail : std::max(bulk, tail);
    out.ess_bulk = length_ >= kShortestForAcf ? scores.ess() : ess(normal_scores(sorted));
    out.ess_mean = ess(split(values, [](double value) { return value; }));
    out.mcse_mean = std::sqrt(variance_of(values) / out.ess_mean);
    const auto ess_below = [&](double probability) {
      const double limit = sorted_quantile(sorted.values, probability);
      return ess(split(values, [limit](double value) { return value <= limit ? 1.0 : 0.0; }));
    };
    const double upper = ess_below(0.95);
    out.ess_tail = std::isnan(upper) ? upper : std::min(ess_below(0.05), upper);
  }

 private:
  [[nodiscard]] double score(double rank) const {
    return normal_quantile((rank - 0.375) / (static_cast<double>(scores_.size()) + 0.25));
  }

  [[nodiscard]] double ess(std::vector<double> halves) const {
    if (length_ >= kShortestForAcf) return CentredChains(std::move(halves), half_).ess();
    return CentredChains(std::move(halves), length_ > 1 ? 2 * half_ : 1).ess_between_chains();
  }

  template <class Change>
  [[nodiscard]] std::vector<double> split(Values values, const Change& change) const {
    std::vector<double> halves(scores_.size());
    for (size_t from = 0, to = 0; from < values.size();) {
      for (int64_t t = 0; t < length_; ++t, ++from) {
        if (t != left_out_) halves[to++] = change(values[from]);
      }
    }
    return halves;
  }

  /// Ties share their mean rank.
  [[nodiscard]] std::vector<double> normal_scores(const Sorted& sorted) const {
    std::vector<double> by_place(sorted.values.size());
    int64_t ranked = 0;
    for (size_t first = 0, end = 0; first < by_place.size(); first = end) {
      int64_t ties = 0;
      for (; end < by_place.size() && sorted.values[end] == sorted.values[first]; ++end) {
        ties += left_out_ < 0 || sorted.places[end] % length_ != left_out_ ? 1 : 0;
      }
      const double value =
          ties % 2 == 1 ? scores_[ranked + ties / 2] : score(static_cast<double>(2 * ranked + ties + 1) / 2);
      for (size_t i = first; i < end; ++i) by_place[sorted.places[i]] = value;
      ranked += ties;
    }
    if (left_out_ < 0) return by_place;
    return split(by_place, [](double value) { return value; });
  }

  int64_t length_, half_, left_out_;
  std::vector<double> scores_;  ///< of whole ranks
};

}  // namespace myriad::detail
