// How the host drives the device, which only the emulator can see.
#include <gmock/gmock.h>

#include "myriad/ising.hpp"
#include "myriad/sample.hpp"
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

SampleSettings chains(int64_t iterations) {
  SampleSettings settings;
  settings.backend = BackendKind::kCuda;
  settings.model = "logistic";
  settings.chains = 8;
  settings.warmup = 12;
  settings.iterations = iterations;
  settings.seed = 1;
  return settings;
}

emulator::Counts counts_of(const IsingSettings& settings) {
  emulator::reset();
  run_ising(settings);
  return emulator::counts();
}

/// The summary's sorts take a pass more each time that the kept draws double, up to their bound.
int64_t launches_but_sorts(const emulator::Counts& counts) {
  int64_t launches = 0;
  for (const auto& [name, kernel] : counts.kernels)
    launches += name.find("Sort") == std::string::npos ? kernel.launches : 0;
  return launches;
}

TEST_F(Orchestration, ALongerRunCopiesNoMore) {
  for (const auto& [side, chains] : {std::pair{8, 64}, {64, 2}, {384, 1}}) {
    // Which sums a summary needs depends a little on the draws, but never on their number.
    EXPECT_LE(counts_of(lattice(side, chains, 200)).copies_to_host,
              counts_of(lattice(side, chains, 100)).copies_to_host + 1);
  }
}

TEST_F(Orchestration, SmallLatticesTakeNoLaunchPerSweep) {
  for (const auto& [side, chains] : {std::pair{8, 64}, {64, 2}}) {
    EXPECT_LT(launches_but_sorts(counts_of(lattice(side, chains, 500))), 20);
  }
}

TEST_F(Orchestration, LongerChainsTakeNoMoreLaunchesOrCopies) {
  const auto counts = [](int64_t iterations) {
    emulator::reset();
    sample(chains(iterations));
    return emulator::counts();
  };
  const emulator::Counts shorter = counts(400);
  const emulator::Counts longer = counts(800);
  EXPECT_LE(launches_but_sorts(longer), launches_but_sorts(shorter) + 1);
  EXPECT_LE(longer.copies_to_host, shorter.copies_to_host + 1);
}

/// The sectors of global memory that the kernels of that name touched, over the fewest possible.
double scatter(const std::string& kernel_name) {
  int64_t sectors = 0, fewest = 0;
  for (const auto& [name, kernel] : emulator::counts().kernels) {
    if (name.find(kernel_name) == std::string::npos) continue;
    sectors += kernel.sectors;
    fewest += kernel.fewest_sectors;
  }
  return static_cast<double>(sectors) / static_cast<double>(fewest);
}

TEST_F(Orchestration, TheHotKernelsCoalesce) {
  counts_of(lattice(16, 64, 4));
  EXPECT_LT(scatter("sweep_replica_groups"), 1.1);
  counts_of(lattice(1024, 1, 1));
  EXPECT_LT(scatter("update_bulk_rows"), 1.1);
  EXPECT_LT(scatter("tally_"), 1.1);
  SampleSettings warp = chains(20);
  warp.chains = 32;
  sample(warp);
  EXPECT_LT(scatter("advance_chains"), 1.1);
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

void fail_each_allocation_and_launch(const std::function<void()>& run) {
  emulator::reset();
  run();
  const emulator::Counts whole = emulator::counts();
  for (int64_t turn = 1; turn <= whole.allocations + whole.launches; ++turn) {
    emulator::reset();
    if (turn <= whole.allocations) {
      emulator::settings().failing_allocation = turn;
    } else {
      emulator::settings().failing_launch = turn - whole.allocations;
    }
    EXPECT_THAT(run, ::testing::ThrowsMessage<RunError>(HasSubstr("CUDA failed while")));
    EXPECT_EQ(emulator::live_resources(), 0) << turn;
  }
}

TEST_F(Orchestration, AnyFailedAllocationOrLaunchIsReportedAndLeaksNothing) {
  fail_each_allocation_and_launch([] { run_ising(lattice(8, 64, 20)); });
  fail_each_allocation_and_launch([] { sample(chains(4)); });
}

TEST_F(Orchestration, ALatticeLargerThanTheDeviceIsRefusedBeforeAnyWork) {
  emulator::settings().memory = 20 << 20;
  EXPECT_THAT([] { run_ising(lattice(32768, 1, 10)); }, ::testing::ThrowsMessage<InputError>(HasSubstr("would fit")));
  EXPECT_EQ(emulator::counts().allocations, 0);
}

}  // namespace
}  // namespace myriad
