#pragma once

#include "host/run/run_loop.hpp"

namespace myriad::detail {

/// Some temperatures of one lattice, each of which yields an entry.
class LatticeStage : public Simulation {
 public:
  /// Rows of an entry's first chain, a byte for each site, for all members.
  virtual std::vector<uint8_t> read_rows(size_t index, int64_t first, int64_t count) = 0;
  /// Adds the checks that need all the finished entries, or further sweeps, which overwrite the chains.
  virtual void check(std::span<Entry> entries, const RunLoop& loop) = 0;
};

}  // namespace myriad::detail
