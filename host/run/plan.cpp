#include "host/run/plan.hpp"

#include <fmt/core.h>

#include <random>

#include "host/run/validate.hpp"
#include "myriad/detail/streams.hpp"

namespace myriad::detail {
namespace {

/// 48 bits, so that the seed survives JSON readers that hold numbers as doubles.
uint64_t draw_seed() {
  std::random_device source;
  return uint64_t{source()} << 16 ^ source();
}

}  // namespace

void validate_summary(const SummarySettings& summary, int64_t chains, int64_t draws) {
  require_range("--max-lag", summary.max_lag, 1, kMaxLag);
  if (summary.batch_size) require_range("--batch-size", *summary.batch_size, 1, draws);
  require(!summary.batch_size || !summary.batch_size_from_acf, "--batch-size is either a number or acf");
  if (!summary.superchains) return;
  const int64_t count = *summary.superchains;
  require(count >= 2 && chains % count == 0,
          fmt::format("--superchains must be 2 or more and divide the {} chains, not {}", chains, count));
}

Plan make_plan(const RunSettings& settings, const PlanDefaults& defaults) {
  Plan plan;
  plan.seed = settings.seed ? *settings.seed : draw_seed();
  const int64_t superchains = settings.superchains.value_or(1);
  require_range("--superchains", superchains, 1, kMaxChains);
  plan.chains = settings.chains.value_or(
      settings.superchains ? greatest(2 * superchains, round_up(defaults.chains, superchains)) : defaults.chains);
  plan.warmup = settings.warmup.value_or(defaults.warmup);
  plan.steps = defaults.steps;
  plan.thin = settings.thin;
  plan.summary = static_cast<const SummarySettings&>(settings);
  require_range("--chains", plan.chains, 1, kMaxChains);
  require_range("--warmup", plan.warmup, 0, kMaxSteps / 2 - 1);
  require_range(defaults.steps_flag, plan.steps, 1, kMaxSteps / 2 - 1);
  require_range("--thin", plan.thin, 1, plan.steps);
  if (settings.chunk_size) require_range("the chunk size", *settings.chunk_size, 1, int64_t{1} << 20);
  validate_summary(plan.summary, plan.chains, plan.draws());
  return plan;
}

}  // namespace myriad::detail
