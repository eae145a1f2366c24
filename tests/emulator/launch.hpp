#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "tests/emulator/emulator.hpp"
#include "tests/emulator/program.hpp"

namespace emulator {

struct Launch {
  const Function& kernel;
  std::array<uint32_t, 3> grid, block;
  size_t dynamic_shared_bytes;
  std::vector<std::byte> arguments;
  bool reverse;
  int64_t longest = 0;  ///< the instructions of the busiest warp so far
};

/// Runs the blocks one at a time, and each warp from barrier to barrier, unless the settings interleave them.
/// Adds what they do to `counts`.
void execute(Launch& launch, KernelCounts& counts);

}  // namespace emulator
