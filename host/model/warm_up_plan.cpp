#include "host/model/warm_up_plan.hpp"

#include <algorithm>

#include "host/model/chains.hpp"

namespace myriad::detail {
namespace {

constexpr int64_t kMostRounds = 40;

int64_t fixed_length(const SampleSettings& settings, const Method& method, const ModelShape& shape) {
  if (method.sampler == Sampler::kDirect) return settings.evidence == Evidence::kNone ? 0 : 100;
  if (shape.defaults.warmup > 0) return shape.defaults.warmup;
  return method.sampler == Sampler::kGibbs ? 500 : 1000;
}

}  // namespace

WarmUpPlan plan_warm_up(const SampleSettings& settings, const Method& method, const ModelShape& shape, int64_t chains) {
  WarmUpPlan plan;
  if (!method.adapts) {
    plan.total = settings.warmup.value_or(fixed_length(settings, method, shape));
    // Walks within Gibbs find their scales in one round.
    plan.tune_steps = method.sampler == Sampler::kGibbs ? *plan.total / 2 : 0;
    plan.tune_rounds = plan.tune_steps > 0 ? 1 : 0;
    return plan;
  }
  const int64_t dimension = std::ssize(shape.parameters);
  const int64_t pilots = Chains::pilots_among(chains);
  const bool hmc = method.sampler == Sampler::kHmc;
  // An interval is a few autocorrelation times of a well-tuned chain.
  plan.interval = hmc ? 20 : (method.sampler == Sampler::kLangevin ? 30 + 2 * dimension : 25 + 10 * dimension);
  plan.snapshots = divide_up(std::max<int64_t>(128, 16 * (hmc ? std::min<int64_t>(dimension, 32) : dimension)), pilots);
  plan.most_rounds = kMostRounds;
  plan.tune_rounds = method.sampler == Sampler::kIndependence ? 0 : (hmc ? 24 : 3);
  plan.tune_steps = hmc ? 4 * divide_up(128, pilots) : std::max(plan.interval / 2, 2000 / pilots);
  plan.settle_steps = (hmc ? 3 : 4) * plan.interval;
  plan.rescues = settings.init.empty();
  plan.total = settings.warmup || shape.defaults.warmup == 0 ? settings.warmup : shape.defaults.warmup;
  if (!plan.total) return plan;

  plan.most_rounds = std::min(kMostRounds, (*plan.total - plan.tune_rounds * plan.tune_steps - plan.settle_steps) /
                                               (plan.snapshots * plan.interval));
  if (plan.most_rounds >= WarmUpPlan::kFewestRounds) return plan;
  // Too short for that: half shapes, a sixth tunes and a third settles.
  const int64_t sixth = *plan.total / 6;
  plan.most_rounds = sixth > 0 ? WarmUpPlan::kFewestRounds : 0;
  plan.snapshots = std::clamp<int64_t>(sixth / 4, 1, plan.snapshots);
  plan.interval = sixth / plan.snapshots;
  plan.tune_rounds = std::min(plan.tune_rounds, sixth / 2);
  plan.tune_steps = sixth / std::max<int64_t>(1, plan.tune_rounds);
  plan.rescues = false;
  return plan;
}

}  // namespace myriad::detail
