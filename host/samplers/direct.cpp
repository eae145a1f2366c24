// Independent draws, which a model makes itself.
#include "host/samplers/sampler_list.hpp"

namespace myriad::detail {
namespace {

class DirectTuner final : public Tuner {
 public:
  explicit DirectTuner(int64_t warm_up) : warm_up_(warm_up) {}

  [[nodiscard]] WarmUpPlan plan(const WarmUpRequest&) const override { return {.total = warm_up_}; }
  void configure(ChainLaunch& launch, Phase) const override {
    launch.kernel = GibbsKernel{GibbsKernel::Sweep::kDirect};
  }

 private:
  int64_t warm_up_;
};

void choose_direct(const SampleSettings& settings, const LoadedModel&, Method& method) {
  // Nothing else needs a warm-up.
  constexpr int64_t kDrawsToFitEvidence = 100;
  refuse_proposal(settings, method);
  refuse_scale(settings, method);
  method.tuner = std::make_unique<DirectTuner>(
      settings.warmup.value_or(settings.evidence == Evidence::kNone ? 0 : kDrawsToFitEvidence));
  method.default_iterations = 1000;
  method.follows_density = false;
  method.independent_draws = true;
}

bool draws_directly(const ModelShape& shape) { return shape.direct; }

}  // namespace

const SamplerKind kDirectSampler{Sampler::kDirect, "direct", draws_directly, choose_direct};

}  // namespace myriad::detail
