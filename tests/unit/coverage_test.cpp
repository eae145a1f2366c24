// Do 95% intervals cover 95% of the time? With 2000 seeds, 93% and 97% are each four standard errors away.
#include <gmock/gmock.h>

#include "myriad/ising.hpp"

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

TEST(Coverage, CriticalLatticeWithOneChain) { EXPECT_THAT(critical_coverage(1, 8000), AllOf(Ge(0.93), Le(0.97))); }
TEST(FullCoverage, CriticalLatticeWithFourChains) {
  EXPECT_THAT(critical_coverage(4, 5000), AllOf(Ge(0.93), Le(0.97)));
}
TEST(FullCoverage, CriticalLatticeWithManyChains) {
  EXPECT_THAT(critical_coverage(256, 300), AllOf(Ge(0.93), Le(0.97)));
}

}  // namespace
}  // namespace myriad
