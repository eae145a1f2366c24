#pragma once

#include <cstdint>

#include "myriad/settings.hpp"

namespace myriad::detail {

inline constexpr int64_t kMaxChains = int64_t{1} << 30;
inline constexpr int kMaxLag = 10'000;

/// The settings that all runs share, validated and with their defaults filled in.
struct Plan {
  uint64_t seed = 0;
  int64_t chains = 0, warmup = 0, thin = 1;
  int64_t steps = 0;        ///< at most
  int64_t first_draws = 0;  ///< the length that the accumulators are laid out for
  bool extends = false;     ///< no length was given, and the default doubles until the chains agree
  bool endless = false;     ///< only a rule ends the run
  std::optional<double> until_ess, until_mcse;
  SummarySettings summary;
  bool of_lattice = false;  ///< its warm-up is fixed, so an extension must outlast a drift too
  bool staggered = true;    ///< false for a lattice whose checkpoint has no sums of the staggered magnetisation

  [[nodiscard]] int64_t draws() const { return steps / thin; }
  [[nodiscard]] bool has_target() const { return until_ess || until_mcse; }
  [[nodiscard]] int64_t chains_per_start() const { return summary.superchains ? chains / *summary.superchains : 1; }
};

struct PlanDefaults {
  int64_t chains, warmup, steps;
  const char* steps_setting;
  int doublings = 0;  ///< of the default length, while the chains disagree
};

/// `steps` is the length that the user gave, if any.
Plan make_plan(const RunSettings& settings, std::optional<int64_t> steps, const PlanDefaults& defaults);

void validate_summary(const SummarySettings& summary, int64_t chains, int64_t draws);

/// That of the settings, or one that all members of the team draw together.
uint64_t agreed_seed(const RunSettings& settings);

}  // namespace myriad::detail
