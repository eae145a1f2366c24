#include "host/samplers/open_choice.hpp"

#include <algorithm>
#include <bit>

#include "host/model/catalogue.hpp"
#include "host/samplers/gradient.hpp"
#include "host/samplers/sampler_list.hpp"
#include "host/samplers/sampler_trial.hpp"

namespace myriad::detail {
namespace {

/// With fewer parameters, a walk is about as good at best.
constexpr int kFewestForHmc = 5;
/// Up to here a walk may win even where the density is smooth.
constexpr int kMostForWalk = 16;

bool is_open(const SampleSettings& settings, const LoadedModel& model) {
  const ModelShape& shape = model.shape();
  return settings.sampler == Sampler::kAuto && !settings.iterations && settings.proposal.empty() &&
         settings.scale.empty() && find_built_in(settings.model) == nullptr && shape.defaults.iterations == 0 &&
         shape.defaults.warmup == 0 && !shape.proposes && !kGibbsSampler.applies(shape);
}

}  // namespace

std::optional<OpenChoice> choose_for_open_run(const SampleSettings& settings, const LoadedModel& model,
                                              Backend& backend, uint64_t seed, const std::vector<double>& starts) {
  const int dimension = model.dimension();
  const bool is_stan = model.stan() != nullptr;
  if (is_stan ? choose_method(settings, model).sampler != Sampler::kHmc
              : !is_open(settings, model) || dimension < kFewestForHmc || !has_gradient(model.shape()) ||
                    !model.gradient_fault().empty())
    return std::nullopt;
  SampleSettings by_hmc = settings;
  by_hmc.sampler = Sampler::kHmc;
  const Method hmc = choose_method(by_hmc, model);
  const Evaluation gradient(model, {Need::kGradient, hmc.transformed, backend.device().backend, 1});
  const bool surely_wins = is_stan || (dimension > kMostForWalk && !gradient.may_jump());
  if (!surely_wins && !hmc_beats_walk({settings, model, backend, seed, starts}, hmc, gradient)) return std::nullopt;

  // A cheap model gets the chains that take about half a second of one core; a costly one starts short.
  constexpr double kBudget = 1e5, kCostOfRecording = 40, kCostly = 2e4, kVeryCostly = 2e5;
  const double cost = gradient.cost() + kCostOfRecording * dimension;
  const auto affordable = static_cast<int64_t>(std::bit_floor(static_cast<uint64_t>(kBudget / cost)));
  const int halvings = cost < kCostly ? 0 : (cost < kVeryCostly ? 1 : 2);
  return OpenChoice{Sampler::kHmc, std::clamp<int64_t>(affordable, dimension < 10 ? 64 : 32, 256),
                    hmc.default_iterations >> halvings, 3 + halvings};
}

}  // namespace myriad::detail
