// Where a model's own vectors and matrices live: on the heap for the CPU, and in a room of its own for a GPU's thread.
#pragma once

#include <new>

#include "myriad/detail/samplers/parameters/common.hpp"

namespace myriad::detail {

/// A room is a chain of blocks, each of which begins with this. A last one of size 0 ends it.
struct BlockHead {
  int32_t words;  ///< of 8 bytes, with the head
  int32_t taken;
};

#if defined(__CUDACC__)
__device__ inline BlockHead*& own_room() {
  __shared__ BlockHead* rooms[kThreadsWithRooms];
  return rooms[threadIdx.x];
}

__device__ inline void open_room(BlockHead* room, int32_t words) {
  room[0] = {words - 1, 0};
  room[words - 1] = {0, 1};
  own_room() = room;
}

/// First fit. The host has measured what the model needs, and left as much again for gaps.
__device__ __noinline__ inline void* take_from_room(int32_t words) {
  for (BlockHead* block = own_room(); block->words > 0; block += block->words) {
    if (block->taken != 0) continue;
    while (block[block->words].taken == 0) block->words += block[block->words].words;
    if (block->words < words) continue;
    if (block->words > words) block[words] = {block->words - words, 0};
    *block = {words, 1};
    return block + 1;
  }
  __trap();
  return nullptr;
}
#endif

inline namespace MYRIAD_TARGET {

#if defined(MYRIAD_CHECKED)
/// In numbers, with one more for each block.
struct LocalUse {
  static inline thread_local int64_t now = 0, most = 0;
};
#endif

template <class Number>
MYRIAD_INLINE Number* take_local(int count) {
  if (count <= 0) return nullptr;
#if defined(__CUDA_ARCH__)
  return static_cast<Number*>(take_from_room(1 + static_cast<int32_t>((count * sizeof(Number) + 7) / 8)));
#else
#if defined(MYRIAD_CHECKED)
  LocalUse::most = greatest(LocalUse::most, LocalUse::now += count + 1);
#endif
  return static_cast<Number*>(::operator new(count * sizeof(Number), std::align_val_t{alignof(Number)}));
#endif
}

template <class Number>
MYRIAD_INLINE void return_local(Number* values, [[maybe_unused]] int count) {
  if (values == nullptr) return;
#if defined(__CUDA_ARCH__)
  reinterpret_cast<BlockHead*>(values)[-1].taken = 0;
#else
#if defined(MYRIAD_CHECKED)
  LocalUse::now -= count + 1;
#endif
  ::operator delete(values, std::align_val_t{alignof(Number)});
#endif
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
