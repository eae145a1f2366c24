// Warm-up's arithmetic, on problems whose answers are known.
#include "host/chains/adaptation.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "host/chains/covariance_fit.hpp"
#include "host/samplers/walk_tuner.hpp"

namespace myriad::detail {
namespace {

TEST(Adaptation, OneCorrectionMeetsTheTargetAtANormalTarget) {
  for (const double power : {1.0, 3.0}) {
    const auto acceptance = [&](double step) { return std::erfc(std::pow(step, power) / 2 / std::numbers::sqrt2); };
    for (const double step : {0.8, 1.0, 1.6}) {
      EXPECT_NEAR(acceptance(step * step_correction(acceptance(step), 0.44, power)), 0.44, 1e-12);
    }
  }
}

TEST(Adaptation, RatesOfNoneAndAllGiveBoundedCorrections) {
  EXPECT_EQ(step_correction(1, 0.234, 1), 4);
  EXPECT_EQ(step_correction(0, 0.8, 1), 0.25);
}

TEST(Adaptation, AChangeIsNoiseOnlyInASmallFit) {
  const FitChange small{
      .dimension = 4, .dense = true, .points = 128, .sd_ratio = 1.4, .centre_shift = 0.4, .density_change = 0.7};
  EXPECT_TRUE(small.is_noise());
  const FitChange large{.dimension = 4, .dense = true, .points = 1e5, .sd_ratio = 1.05};
  EXPECT_TRUE(large.is_noise());
  for (const auto member : {&FitChange::sd_ratio, &FitChange::centre_shift, &FitChange::density_change}) {
    FitChange changed = large;
    changed.*member = small.*member;
    EXPECT_FALSE(changed.is_noise());
  }
}

TEST(Adaptation, TheTrajectoryClimbsToItsPeakFromEitherSide) {
  for (const double peak : {0.5, 4.0}) {
    TrajectoryLength length(1.3);
    for (int round = 1; round <= 24; ++round) length.climb(1e6 * std::log(peak / length.value()), 0.1, round, 24);
    EXPECT_NEAR(length.value() / peak, 1, 0.1);
  }
}

TEST(Adaptation, ATrajectoryWithNoPeakStopsAt250Steps) {
  TrajectoryLength length(1.3);
  for (int round = 1; round <= 24; ++round) length.climb(1, 0.001, round, 24);
  EXPECT_NEAR(length.value(), 0.25, 1e-12);
}

TEST(Adaptation, NoChainOfANormalTargetIsAStraggler) {
  // In two dimensions the log density is the log of a uniform.
  std::vector<double> densities;
  for (int i = 1; i <= 4096; ++i) densities.push_back(std::log(i / 4097.0));
  EXPECT_LT(straggler_floor(densities, 2), densities.front() - 5);
  EXPECT_GT(straggler_floor(densities, 2), -25);
}

TEST(Adaptation, EveryPlanFitsTheLengthAskedFor) {
  for (const int64_t length : {0, 1, 5, 6, 50, 333, 2000, 1'000'000}) {
    const WarmUpPlan plan = WalkTuner(WalkKernel{}, 7, true).plan({length, 64, 0, true});
    EXPECT_EQ(plan.shortest(), length);
    EXPECT_LE(plan.most_rounds * plan.snapshots * plan.interval + plan.tune_rounds * plan.tune_steps, length);
    EXPECT_EQ(plan.most_rounds >= WarmUpPlan::kFewestRounds, length >= 6);
    EXPECT_EQ(plan.rescues, length >= 2000) << length;
  }
}

}  // namespace
}  // namespace myriad::detail
