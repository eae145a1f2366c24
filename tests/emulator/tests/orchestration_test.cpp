// How the host drives the device, which only the emulator can see.
#include <gmock/gmock.h>

#include "myriad/ising.hpp"
#include "tests/emulator/emulator.hpp"

namespace myriad {
namespace {

using ::testing::HasSubstr;

class Orchestration : public ::testing::Test {
 protected:
  void TearDown() override {
    EXPECT_EQ(emulator::live_resources(), 0);
    emulator::reset();
  }
};

IsingSettings lattice(int64_t side, int64_t chains, int64_t sweeps) {
  IsingSettings settings;
  settings.backend = BackendKind::kCuda;
  settings.model = {side, side};
  settings.betas = {0.44};
  settings.chains = chains;
  settings.warmup = 0;
  settings.sweeps = sweeps;
  settings.seed = 1;
  return settings;
}

emulator::Counts counts_of(const IsingSettings& settings) {
  emulator::reset();
  run_ising(settings);
  return emulator::counts();
}

TEST_F(Orchestration, ALongerRunCopiesNoMore) {
  for (const auto& [side, chains] : {std::pair{8, 64}, {64, 2}, {384, 1}}) {
    // Which sums a summary needs depends a little on the draws, but never on their number.
    EXPECT_LE(counts_of(lattice(side, chains, 200)).copies_to_host,
              counts_of(lattice(side, chains, 100)).copies_to_host + 1);
  }
}

TEST_F(Orchestration, SmallLatticesTakeNoLaunchPerSweep) {
  EXPECT_LT(counts_of(lattice(8, 64, 500)).launches, 20);
  EXPECT_LT(counts_of(lattice(64, 2, 500)).launches, 20);
}

TEST_F(Orchestration, TheOrderOfThreadsChangesNothing) {
  for (const auto& [side, chains] : {std::pair{9, 70}, {65, 2}, {385, 1}, {384, 1}}) {
    emulator::reset();
    const Entry forward = run_ising(lattice(side, chains, 12)).entries[0];
    emulator::settings().reverse = true;
    const Entry backward = run_ising(lattice(side, chains, 12)).entries[0];
    EXPECT_EQ(forward.state_hash, backward.state_hash);
    EXPECT_EQ(forward.variable("energy").acf, backward.variable("energy").acf);
    EXPECT_EQ(forward.variable("energy").mcse, backward.variable("energy").mcse);
  }
}

TEST_F(Orchestration, AnyFailedAllocationOrLaunchIsReportedAndLeaksNothing) {
  const IsingSettings settings = lattice(8, 64, 20);
  const emulator::Counts whole = counts_of(settings);
  for (int64_t turn = 1; turn <= whole.allocations + whole.launches; ++turn) {
    emulator::reset();
    if (turn <= whole.allocations) {
      emulator::settings().failing_allocation = turn;
    } else {
      emulator::settings().failing_launch = turn - whole.allocations;
    }
    EXPECT_THAT([&] { run_ising(settings); }, ::testing::ThrowsMessage<RunError>(HasSubstr("CUDA failed while")));
    EXPECT_EQ(emulator::live_resources(), 0) << turn;
  }
}

TEST_F(Orchestration, ALatticeLargerThanTheDeviceIsRefusedBeforeAnyWork) {
  emulator::settings().memory = 20 << 20;
  EXPECT_THAT([] { run_ising(lattice(32768, 1, 10)); }, ::testing::ThrowsMessage<InputError>(HasSubstr("would fit")));
  EXPECT_EQ(emulator::counts().allocations, 0);
}

}  // namespace
}  // namespace myriad
