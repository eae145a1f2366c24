// The lengths of warm-up's phases. docs/models.md describes them.
#pragma once

#include "host/model/method.hpp"

namespace myriad::detail {

struct WarmUpPlan {
  /// Shaping: rounds of `snapshots` intervals, until the fitted spread stops changing.
  int64_t interval = 0, snapshots = 0, most_rounds = 0;
  /// Tuning: rounds with one step size for all chains.
  int64_t tune_steps = 0, tune_rounds = 0;
  /// Settling, with everything frozen: this long, or up to `total` if that is set.
  int64_t settle_steps = 0;
  std::optional<int64_t> total;
  bool rescues = false;

  static constexpr int kFewestRounds = 3;

  [[nodiscard]] int64_t shortest() const {
    return total.value_or(least<int64_t>(kFewestRounds, most_rounds) * snapshots * interval + tune_rounds * tune_steps +
                          settle_steps);
  }
};

/// Given the length that it chose by itself, a warm-up takes the same steps.
WarmUpPlan plan_warm_up(const SampleSettings& settings, const Method& method, const ModelShape& shape, int64_t chains);

}  // namespace myriad::detail
