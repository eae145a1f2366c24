#pragma once

#include <cstdint>

#include "myriad/settings.hpp"

namespace myriad::detail {

inline constexpr int64_t kMaxChains = int64_t{1} << 30;
inline constexpr int kMaxLag = 10'000;

/// The settings that all runs share, validated and with their defaults filled in.
struct Plan {
  uint64_t seed = 0;
  int64_t chains = 0, warmup = 0, steps = 0, thin = 1;
  SummarySettings summary;

  [[nodiscard]] int64_t draws() const { return steps / thin; }
  [[nodiscard]] int64_t chains_per_start() const { return summary.superchains ? chains / *summary.superchains : 1; }
};

struct PlanDefaults {
  int64_t chains, warmup, steps;
  const char* steps_flag;
};

Plan make_plan(const RunSettings& settings, const PlanDefaults& defaults);

void validate_summary(const SummarySettings& summary, int64_t chains, int64_t draws);

}  // namespace myriad::detail
