// A CUDA device for tests: it interprets the PTX that nvcc left in the objects, behind a stand-in for the CUDA runtime.
// This header is what a test may set and read.
#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace emulator {

struct Settings {
  uint64_t memory = uint64_t{4} << 30;
  bool reverse = false;            ///< run blocks, warps and the lanes of a memory access last to first
  uint64_t interleave = 0;         ///< a seed: after each access to memory, any warp of several blocks may run next
  int64_t failing_allocation = 0;  ///< counts down; the allocation that brings it to 0 fails
  int64_t failing_launch = 0;
};

struct KernelCounts {
  int64_t launches = 0;
  int64_t warp_instructions = 0;  ///< PTX instructions executed, once for each warp or diverged part of one
  /// The 32-byte sectors of global memory that warps' loads and stores touched, and the fewest that could hold as much.
  int64_t sectors = 0, fewest_sectors = 0;
};

struct Counts {
  int64_t launches = 0, copies_to_host = 0, bytes_to_host = 0, allocations = 0;
  std::map<std::string, KernelCounts> kernels;  ///< by demangled name
};

Settings& settings();
Counts& counts();

/// Allocations, streams and events not yet freed.
int64_t live_resources();
/// Restores the settings, and clears the counts and any fault.
void reset();

}  // namespace emulator
