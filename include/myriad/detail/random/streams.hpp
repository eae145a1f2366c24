// The registry of random streams, and how an address becomes a Philox counter. No generator state is ever stored.
#pragma once

#include "myriad/detail/simd/portability.hpp"

namespace myriad::detail {

/// Stored results depend on these numbers: add, never renumber.
enum class Purpose : uint8_t {
  kLatticeStart = 1,
  kEvenSites = 2,  ///< row layout, sites with row + column even
  kOddSites = 3,
  kReplicaSites = 4,
  kChainStart = 5,  ///< the step is the attempt
  kRescue = 6,
  kWalk = 7,  ///< the step is half the chain's
  kProposal = 8,
  kMomentum = 9,
  kGibbs = 10,
  kScanOrder = 11,
  kGenerated = 12,
  kImportance = 13,
  kClusterBonds = 14,  ///< blocks 8a to 8a + 7 are for axis a
  kClusterFlips = 15,
  kDisorder = 16,  ///< the step is the number of sites, so that sizes differ; word a is for axis a
  kSwaps = 17,
  kTransformedData = 18,  ///< of a Stan program
};

inline constexpr int64_t kMaxSteps = int64_t{1} << 40;

/// Where in the random sequence a draw is. A second 32-bit index, the lane, runs along vectors and warps and is given
/// separately. Of chain and position, one is the lane and the other is `index`.
struct Address {
  uint64_t seed;
  Purpose purpose;
  int64_t step;  ///< [0, kMaxSteps)
  uint32_t index;

  /// Counter word 3. `block` in [0, 65536) numbers the 128-bit blocks of one draw.
  [[nodiscard]] MYRIAD_INLINE uint32_t tag(uint32_t block) const {
    return static_cast<uint32_t>(purpose) << 24 | static_cast<uint32_t>(step >> 32) << 16 | block;
  }
};

}  // namespace myriad::detail
