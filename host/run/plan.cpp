#include "host/run/plan.hpp"

#include <fmt/format.h>

#include <random>

#include "host/base/validate.hpp"
#include "host/files/file.hpp"
#include "host/ranks/team.hpp"
#include "myriad/detail/random/streams.hpp"

namespace myriad::detail {
namespace {

/// 48 bits, so that the seed survives JSON readers that hold numbers as doubles.
uint64_t draw_seed() {
  std::random_device source;
  return uint64_t{source()} << 16 ^ source();
}

/// Draws a chain before a stopping rule is first asked; fewer would say little of their own error.
constexpr int64_t kFirstTest = 256;

void validate_control(const RunControl& control) {
  for (const auto& [name, value] : {std::pair{"`until_ess`", control.until_ess},
                                    {"`until_mcse`", control.until_mcse},
                                    {"`max_seconds`", control.max_seconds}}) {
    require(value.value_or(1) > 0, fmt::format("{} must be above 0, not {}", name, value.value_or(1)));
  }
  require(control.checkpoint_every.value_or(0) >= 0, "`checkpoint_every` must be 0 or more seconds");
  require(!control.checkpoint_every || !control.checkpoint_file.empty(),
          "`checkpoint_every` needs `checkpoint_file` FILE");
  if (Team::world().leads()) require_writable(control.checkpoint_file, "`checkpoint_file`");
}

}  // namespace

uint64_t agreed_seed(const RunSettings& settings) {
  const Team team = Team::world();
  return settings.seed ? *settings.seed : team.sum(team.leads() ? draw_seed() : 0);
}

void validate_summary(const SummarySettings& summary, int64_t chains, int64_t draws) {
  require_range("`max_lag`", summary.max_lag, 1, kMaxLag);
  if (summary.batch_size) require_range("`batch_size`", *summary.batch_size, 1, draws);
  require(!summary.batch_size || !summary.batch_size_from_acf, "`batch_size` is either a number or acf");
  if (!summary.superchains) return;
  const int64_t count = *summary.superchains;
  require(count >= 2 && chains % count == 0,
          fmt::format("`superchains` must be 2 or more and divide the {} chains, not {}", chains, count));
}

Plan make_plan(const RunSettings& settings, std::optional<int64_t> steps, const PlanDefaults& defaults) {
  validate_control(settings);
  Plan plan;
  plan.seed = agreed_seed(settings);
  const int64_t superchains = settings.superchains.value_or(1);
  require_range("`superchains`", superchains, 1, kMaxChains);
  plan.chains = settings.chains.value_or(
      settings.superchains ? greatest(2 * superchains, round_up(defaults.chains, superchains)) : defaults.chains);
  plan.warmup = settings.warmup.value_or(defaults.warmup);
  plan.steps = steps.value_or(greatest(defaults.steps, least(settings.thin, kMaxSteps >> 10) * 100));
  plan.thin = settings.thin;
  plan.summary = static_cast<const SummarySettings&>(settings);
  require_range("`chains`", plan.chains, 1, kMaxChains);
  require_range("`warmup`", plan.warmup, 0, kMaxSteps / 2 - 1);
  require_range(defaults.steps_setting, plan.steps, 1, kMaxSteps / 2 - 1);
  require_range("`thin`", plan.thin, 1, plan.steps);
  if (settings.chunk_size) require_range("the chunk size", *settings.chunk_size, 1, int64_t{1} << 20);
  validate_summary(plan.summary, plan.chains, plan.draws());
  plan.until_ess = settings.until_ess;
  plan.until_mcse = settings.until_mcse;
  plan.endless = !steps && (plan.has_target() || settings.max_seconds);
  plan.extends = !steps && !plan.endless && defaults.doublings > 0;
  plan.first_draws = plan.draws();
  if (plan.has_target() || plan.endless) {
    plan.first_draws = least(plan.draws(), greatest(kFirstTest, plan.summary.batch_size.value_or(0)));
  }
  if (plan.endless) plan.steps = kMaxSteps / 2 - 1;
  if (plan.extends) plan.steps = plan.draws() * plan.thin << defaults.doublings;
  return plan;
}

}  // namespace myriad::detail
