#include "tests/emulator/emulator.hpp"

#include <gmock/gmock.h>

#include <array>

#include "tests/emulator/tests/faulty_kernels.hpp"

namespace emulator {
namespace {

using ::testing::HasSubstr;

class Emulator : public ::testing::Test {
 protected:
  void SetUp() override { ASSERT_EQ(cudaMalloc(reinterpret_cast<void**>(&device), sizeof host), cudaSuccess); }

  void TearDown() override {
    cudaFree(device);
    reset();
  }

  void start_copy() { cudaMemcpyAsync(host.data(), device, sizeof host, cudaMemcpyDeviceToHost, nullptr); }
  static std::string finish() { return cudaGetErrorString(cudaStreamSynchronize(nullptr)); }

  int first_value() {
    start_copy();
    EXPECT_EQ(finish(), "no error");
    return host[0];
  }

  int* device = nullptr;
  std::array<int, 64> host{};
};

TEST_F(Emulator, RunsAKernelWithABarrier) {
  faulty::count(device, 2, 32);
  faulty::reverse(device, true);
  EXPECT_EQ(first_value(), 63);
}

TEST_F(Emulator, CountsTheSectorsThatAWarpTouches) {
  for (const auto& [stride, sectors, fewest] : {std::array{0, 1, 1}, {1, 4, 4}, {2, 8, 4}}) {
    reset();
    faulty::strided(device, stride);
    const KernelCounts& kernel = counts().kernels.begin()->second;
    EXPECT_EQ(kernel.sectors, sectors);
    EXPECT_EQ(kernel.fewest_sectors, fewest);
  }
}

TEST_F(Emulator, CatchesAMissingBarrier) {
  faulty::reverse(device, false);
  EXPECT_THAT(finish(), HasSubstr("barrier is missing"));
}

TEST_F(Emulator, InterleavingCatchesAJoinWithoutItsAtomic) {
  const auto trees_after_joining = [&](bool atomically, uint64_t seed) {
    settings().interleave = seed;
    faulty::count(device, 1, 64);
    faulty::join_all(device, atomically);
    first_value();
    int roots = 0;
    for (int label = 0; label < 64; ++label) roots += host.at(label) == label ? 1 : 0;
    return roots;
  };
  EXPECT_EQ(trees_after_joining(false, 0), 1);
  int caught = 0;
  for (uint64_t seed = 1; seed <= 20; ++seed) {
    EXPECT_EQ(trees_after_joining(true, seed), 1);
    caught += trees_after_joining(false, seed) > 1 ? 1 : 0;
  }
  EXPECT_GE(caught, 10);
}

TEST_F(Emulator, InterleavingKeepsBarriers) {
  settings().interleave = 1;
  faulty::count(device, 2, 32);
  faulty::reverse(device, true);
  EXPECT_EQ(first_value(), 63);
}

TEST_F(Emulator, CatchesAnOutOfBoundsWrite) {
  faulty::count(device, 1, 65);
  EXPECT_THAT(finish(), HasSubstr("out-of-bounds"));
}

TEST_F(Emulator, CatchesAHostPointerInAKernel) {
  faulty::count(host.data(), 1, 1);
  EXPECT_THAT(finish(), HasSubstr("host or null pointer"));
}

TEST_F(Emulator, RefusesOversizedLaunches) {
  faulty::count(device, 1, 1025);
  EXPECT_EQ(cudaGetLastError(), cudaErrorInvalidConfiguration);
  faulty::count(device, {1, 65536}, 1);
  EXPECT_EQ(cudaGetLastError(), cudaErrorInvalidConfiguration);
  faulty::count(device, 1, 1, size_t{49} * 1024);
  EXPECT_EQ(cudaGetLastError(), cudaErrorInvalidConfiguration);
  EXPECT_EQ(counts().launches, 0);
}

TEST_F(Emulator, WithholdsACopyUntilTheHostSynchronises) {
  faulty::count(device, 1, 64);
  start_copy();
  EXPECT_EQ(host[5], -1);
  finish();
  EXPECT_EQ(host[5], 5);
}

TEST_F(Emulator, CrashesAHostReadOfDeviceMemory) { EXPECT_DEATH(std::cout << *static_cast<volatile int*>(device), ""); }

TEST_F(Emulator, PoisonsFreshMemory) { EXPECT_EQ(first_value(), -1); }

TEST_F(Emulator, HasASettableMemorySize) {
  settings().memory = 1 << 20;
  void* memory = nullptr;
  EXPECT_EQ(cudaMalloc(&memory, 1 << 20), cudaErrorMemoryAllocation);
}

TEST_F(Emulator, RunsThreadsInEitherOrder) {
  faulty::last_writer(device);
  EXPECT_EQ(first_value(), 127);
  settings().reverse = true;
  faulty::last_writer(device);
  EXPECT_EQ(first_value(), 0);
}

TEST_F(Emulator, RejectsAnUnknownInstruction) {
  faulty::unknown_instruction(device);
  EXPECT_THAT(finish(), HasSubstr("unknown instruction in \"brev"));
}

TEST_F(Emulator, RejectsAnUnknownModifier) {
  faulty::unknown_modifier(device);
  EXPECT_THAT(finish(), HasSubstr("unknown modifier .cs"));
}

}  // namespace
}  // namespace emulator
