// Hamiltonian Monte Carlo, with a step size after Beskos et al. (2013) and a trajectory length by ChEES.
#include <cmath>

#include "host/samplers/gradient.hpp"
#include "host/samplers/sampler_list.hpp"
#include "host/samplers/walk_tuner.hpp"

namespace myriad::detail {
namespace {

class HmcTuner final : public Tuner {
 public:
  /// With a given scale, a step is one unit long.
  HmcTuner(int dimension, bool adapts, bool retries)
      : dimension_(dimension),
        adapts_(adapts),
        may_retry_(retries),
        retries_(retries),
        trajectory_(adapts ? kNormalTrajectory : kPlainLeapfrogs) {}

  [[nodiscard]] WarmUpPlan plan(const WarmUpRequest& request) const override {
    if (!adapts_) return fixed_warm_up(request);
    // Stan's warm-up, which this one never exceeds with 32 chains or more.
    constexpr int64_t kLongest = 1000, kEnoughChains = 32;
    constexpr int64_t kStepsPerRound = 24, kShortestInterval = 3, kSettleSteps = 60;
    // The trajectory climbs by small steps, so the rounds are many and short.
    constexpr int64_t kRounds = 24, kPathsPerRound = 256, kFewestSteps = 4;
    // With the gradients' help, a few points for each coordinate will do.
    const bool dense =
        dimension_ > 1 && (dimension_ <= kMostDenseMass ||
                           (dimension_ <= kMostDenseMassForCostly && dimension_ * dimension_ <= request.gradient_cost));
    const int64_t points = dense ? std::max(128, 8 * dimension_) : 256;
    const int64_t snapshots = divide_up(points, request.pooled_chains);
    const int64_t interval = std::max(kShortestInterval, divide_up(kStepsPerRound, snapshots));
    const int64_t tune_steps = std::max(kFewestSteps, divide_up(kPathsPerRound, request.pooled_chains));
    const int64_t budget =
        kLongest * divide_up(kEnoughChains, request.pooled_chains) - kRounds * tune_steps - kSettleSteps;
    return fit_to_request({.interval = interval,
                           .snapshots = snapshots,
                           .most_rounds = std::max(WarmUpPlan::kFewestRounds, budget / (interval * snapshots)),
                           .dense = dense,
                           .fits_forces = true,
                           .tune_steps = tune_steps,
                           .tune_rounds = kRounds,
                           .settle_steps = kSettleSteps},
                          request);
  }

  void configure(ChainLaunch& launch, Phase phase) const override {
    // Tuning sees too few paths to meet a rare divergence, so it counts those that come near one.
    const double near_divergence = std::max(3.0, 50 * (1 - target()));
    const bool fitting = phase == Phase::kFit;
    launch.kernel = HamiltonianKernel{.trajectory = fitting ? kPlainLeapfrogs * scale() : trajectory_.value(),
                                      .step_size = scale(),
                                      .divergence = phase == Phase::kTune ? near_divergence : kDivergence,
                                      .learns_trajectory = phase == Phase::kTune,
                                      .retries = phase == Phase::kSettle && retries_};
    launch.target_acceptance = target();
    launch.gain = fitting ? kGradientGain : 0;
  }

  [[nodiscard]] double ideal_scale() const override { return kBestStep * std::pow(dimension_, -0.25); }

  void end_round(const Chains& chains, int64_t round, int64_t rounds) override {
    // Before this, the step is still far from its target.
    constexpr int64_t kFirstTellingRound = 3;
    // A round counts in full if one path in so many diverges.
    constexpr double kPathsPerDivergence = 300;
    // Corrections shrink from round to round, which averages their noise.
    constexpr double kDampingPerRound = 0.2;
    const std::vector<double> counts = chains.counts();
    const double paths = counts[chains.rows().tried(0)];
    // Shorter steps do not keep a path from where a Stan program rejects it.
    const double rejected = chains.rows().keeps_rejected ? counts[chains.rows().invalid()] : 0;
    const double divergent = std::max(0.0, counts[chains.rows().divergent()] - rejected);
    if (round >= kFirstTellingRound) divergent_rounds_ += std::min(1.0, kPathsPerDivergence * divergent / paths);
    // A retry takes as long as 18 paths, and holds up its whole pack.
    constexpr double kMostRetried = 0.05;
    retries_ = may_retry_ && counts[chains.rows().divergent()] <= kMostRetried * paths;
    const double power = kLeapfrogErrorPower + kDampingPerRound * static_cast<double>(round - 1);
    set_scale(chains, scale() * step_correction(acceptance_rate(chains, counts), target(), power));
    trajectory_.climb(counts[chains.rows().chees_slope()] / paths, scale(), round, rounds);
  }

  [[nodiscard]] std::vector<NamedValue> tuned() const override {
    return {{"step_size", scale()}, {"trajectory_length", trajectory_.value()}};
  }

  void serialize(const Archive& archive) override {
    Tuner::serialize(archive);
    trajectory_.serialize(archive);
    archive("divergent_rounds", divergent_rounds_);
    archive("retries", retries_);
  }

 private:
  static constexpr double kBestStep = 1.2;
  /// In whitened units. It suits a normal target.
  static constexpr double kNormalTrajectory = 1.3;
  /// Where no trajectory has been tuned.
  static constexpr double kPlainLeapfrogs = 8;

  /// Beyond this the host takes too long over each fit.
  static constexpr int kMostDenseMassForCostly = 200;

  /// Stan's 0.8 at first. Each round with divergences closes a quarter of the gap to 0.995, for shorter steps.
  [[nodiscard]] double target() const { return 0.995 - 0.195 * std::pow(0.75, divergent_rounds_); }

  int dimension_;
  bool adapts_, may_retry_, retries_;
  TrajectoryLength trajectory_;
  double divergent_rounds_ = 0;
};

void choose_hmc(const SampleSettings& settings, const LoadedModel& model, Method& method) {
  follow_gradient(settings, model, method);
  method.tuner = std::make_unique<HmcTuner>(model.dimension(), method.adapts, settings.retry_divergent);
  method.default_iterations = 1000;
  method.densities_per_step = 16;
  method.counts_divergences = true;
}

}  // namespace

const SamplerKind kHmcSampler{Sampler::kHmc, "hmc", has_gradient, choose_hmc};

}  // namespace myriad::detail
