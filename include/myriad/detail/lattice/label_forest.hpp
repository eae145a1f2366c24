// Union-find that many threads may use at once. The smaller root wins every join, so a set's root is its smallest
// member, whatever the order of the joins.
#pragma once

#include "myriad/detail/simd/portability.hpp"

namespace myriad::detail {

/// How threads share memory: each of these is one indivisible step.
struct SharedMemory {
  MYRIAD_INLINE static uint32_t read(const uint32_t* from) {
#if defined(__CUDA_ARCH__)
    return *static_cast<const volatile uint32_t*>(from);
#else
    return __atomic_load_n(from, __ATOMIC_RELAXED);
#endif
  }

  /// Returns the value before.
  MYRIAD_INLINE static uint32_t lower(uint32_t* place, uint32_t value) {
#if defined(__CUDA_ARCH__)
    return atomicMin(place, value);
#else
    uint32_t before = read(place);
    while (value < before &&
           !__atomic_compare_exchange_n(place, &before, value, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
      continue;
    return before;
#endif
  }

  MYRIAD_INLINE static void add(int64_t* total, int64_t value) {
#if defined(__CUDA_ARCH__)
    atomicAdd(reinterpret_cast<unsigned long long*>(total), static_cast<unsigned long long>(value));
#else
    __atomic_fetch_add(total, value, __ATOMIC_RELAXED);
#endif
  }
};

/// The same for memory that one thread has to itself.
struct OwnMemory {
  MYRIAD_INLINE static uint32_t read(const uint32_t* from) { return *from; }
  MYRIAD_INLINE static void add(int64_t* total, int64_t value) { *total += value; }

  MYRIAD_INLINE static uint32_t lower(uint32_t* place, uint32_t value) {
    const uint32_t before = *place;
    *place = least(before, value);
    return before;
  }
};

template <class Memory>
struct LabelForest {
  uint32_t* parents;  ///< a root is its own

  /// Also points `label` straight at it, which keeps later paths short.
  [[nodiscard]] MYRIAD_INLINE uint32_t root(uint32_t label) const {
    const uint32_t parent = Memory::read(parents + label);
    uint32_t top = parent;
    for (uint32_t next = 0; (next = Memory::read(parents + top)) != top;) top = next;
    if (top != parent) Memory::lower(parents + label, top);
    return top;
  }

  MYRIAD_INLINE void join(uint32_t a, uint32_t b) const {
    for (a = root(a), b = root(b); a != b; a = root(a), b = root(b)) {
      const uint32_t larger = greatest(a, b);
      b = least(a, b);
      // If another thread got there first, what it joined must be joined too.
      a = Memory::lower(parents + larger, b);
      if (a == larger) return;
    }
  }
};

}  // namespace myriad::detail
