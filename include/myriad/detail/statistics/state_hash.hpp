// A digest that is a sum over words, so that threads, blocks and ranks can each add their share in any order.
#pragma once

#include "myriad/detail/simd/portability.hpp"

namespace myriad::detail {

/// `runs` runs of `length` words. Word i of run r has the place first_place + r * place_stride + i in the whole state.
struct HashedWords {
  const uint32_t* words;
  int64_t runs, length, stride;
  int64_t first_place, place_stride;

  [[nodiscard]] MYRIAD_INLINE uint64_t digest(int64_t run, int64_t i) const {
    return mix(mix(first_place + run * place_stride + i + 1) + words[run * stride + i]);
  }

  MYRIAD_INLINE uint64_t operator()(int64_t index) const { return digest(index / length, index % length); }

  /// The SplitMix64 finaliser.
  MYRIAD_INLINE static uint64_t mix(uint64_t x) {
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9U;
    x = (x ^ x >> 27) * 0x94D049BB133111EBU;
    return x ^ x >> 31;
  }
};

}  // namespace myriad::detail
