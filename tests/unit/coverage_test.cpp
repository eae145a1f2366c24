// Do 95% intervals cover 95% of the time? With 2000 seeds, 93% and 97% are each four standard errors away.
#include <gmock/gmock.h>

#include "myriad/ising.hpp"
#include "myriad/sample.hpp"

namespace myriad {
namespace {

using ::testing::AllOf;
using ::testing::Ge;
using ::testing::Le;

constexpr int kSeeds = 2000;

template <class Run>
double share_of_seeds(const Run& holds) {
  int count = 0;
  for (int seed = 0; seed < kSeeds; ++seed) count += holds(seed) ? 1 : 0;
  const double share = static_cast<double>(count) / kSeeds;
  std::cout << "share of seeds: " << share << "\n";
  return share;
}

bool covers(const Variable& variable, double truth) {
  return variable.mean_low <= truth && truth <= variable.mean_high;
}

double critical_coverage(int64_t chains, int64_t sweeps) {
  IsingSettings settings;
  settings.backend = BackendKind::kCpu;
  settings.threads = 1;
  settings.model = {16, 16};
  settings.betas = {0.44068679350977147};
  settings.chains = chains;
  settings.warmup = 300;
  settings.sweeps = sweeps;
  return share_of_seeds([&](int seed) {
    settings.seed = seed;
    return covers(run_ising(settings).entries[0].variable("energy"), -371.98460232025);
  });
}

TEST(FullCoverage, CriticalLatticeWithOneChain) { EXPECT_THAT(critical_coverage(1, 8000), AllOf(Ge(0.93), Le(0.97))); }
TEST(FullCoverage, CriticalLatticeWithFourChains) {
  EXPECT_THAT(critical_coverage(4, 5000), AllOf(Ge(0.93), Le(0.97)));
}
TEST(FullCoverage, CriticalLatticeWithManyChains) {
  EXPECT_THAT(critical_coverage(256, 300), AllOf(Ge(0.93), Le(0.97)));
}

SampleSettings chains_of(const char* model, int64_t chains, std::optional<int64_t> iterations) {
  SampleSettings settings;
  settings.backend = BackendKind::kCpu;
  settings.threads = 1;
  settings.model = model;
  settings.chains = chains;
  settings.iterations = iterations;
  settings.max_lag = 30;
  return settings;
}

template <class Holds>
double share_of_runs(SampleSettings settings, const Holds& holds) {
  return share_of_seeds([&](int seed) {
    settings.seed = seed;
    return holds(sample(settings).entries[0]);
  });
}

double gamma_coverage(const SampleSettings& settings) {
  return share_of_runs(settings, [](const Entry& entry) { return covers(entry.variable("x"), 4.4 / 1.7); });
}

TEST(Coverage, GammaWithFourLongChains) {
  EXPECT_THAT(gamma_coverage(chains_of("gamma", 4, 2500)), AllOf(Ge(0.93), Le(0.97)));
}
TEST(FullCoverage, GammaWithManyShortChains) {
  EXPECT_THAT(gamma_coverage(chains_of("gamma", 4096, 20)), AllOf(Ge(0.93), Le(0.97)));
}

TEST(FullCoverage, GammaUntilAStandardError) {
  SampleSettings settings = chains_of("gamma", 4, {});
  settings.until_mcse = 0.03;
  EXPECT_THAT(gamma_coverage(settings), AllOf(Ge(0.92), Le(0.97)));
}

TEST(FullCoverage, GammaUntilAnEffectiveSize) {
  SampleSettings settings = chains_of("gamma", 32, {});
  settings.until_ess = 4000;
  EXPECT_THAT(gamma_coverage(settings), AllOf(Ge(0.92), Le(0.97)));
}

double nested_warnings(const char* model, std::optional<int64_t> warmup) {
  SampleSettings settings = chains_of(model, 1024, 5);
  settings.superchains = 16;
  settings.warmup = warmup;
  return share_of_runs(settings, [](const Entry& entry) { return entry.has_warning("not_converged"); });
}

TEST(FullNestedRhat, SeldomWarnsOfConvergedRuns) { EXPECT_LE(nested_warnings("gamma", {}), 0.025); }
TEST(FullNestedRhat, WarnsOfSuperchainsInDifferentModes) { EXPECT_GE(nested_warnings("Bimodal", {}), 0.95); }
TEST(NestedRhat, WarnsOfFarTooLittleWarmUp) { EXPECT_GE(nested_warnings("gamma", 2), 0.95); }

}  // namespace
}  // namespace myriad
