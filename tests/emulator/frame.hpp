// What an instruction works on: a warp's registers in one function, and the memory of its block.
#pragma once

#include <bit>
#include <cstring>
#include <type_traits>

#include "tests/emulator/emulator.hpp"
#include "tests/emulator/program.hpp"

namespace emulator {

/// Notices when two warps use a byte between the same two barriers, and one of them writes it.
class SharedMemory {
 public:
  void reset(size_t bytes);
  void pass_barrier() { ++epoch_; }
  std::byte* at(uint64_t offset, size_t bytes);
  void note_access(uint64_t offset, size_t bytes, int warp, bool writes);

 private:
  struct Use {
    uint64_t epoch = 0;
    uint32_t readers = 0, writers = 0;  ///< a bit for each warp
  };
  std::vector<std::byte> bytes_;
  std::vector<Use> uses_;
  uint64_t epoch_ = 0;
};

struct Warp {
  int index;
  bool reverse;
  SharedMemory* shared;
  std::vector<std::byte>* arguments;
  KernelCounts* counts;
  std::array<std::vector<std::byte>, kWarpSize> local;
  LaneMask carries = 0;
  int64_t instructions = 0;  ///< in this block
};

struct Frame {
  Warp* warp;
  Register* registers;
  const Register* constants;

  [[nodiscard]] const Register& in(Operand operand) const {
    return operand < 0 ? constants[~operand] : registers[operand];
  }
};

template <class T>
T from_bits(uint64_t bits) {
  if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<float>(static_cast<uint32_t>(bits));
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<double>(bits);
  } else {
    return static_cast<T>(bits);
  }
}

template <class T>
uint64_t to_bits(T value) {
  if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<uint32_t>(value);
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<uint64_t>(value);
  } else {
    return static_cast<uint64_t>(static_cast<std::conditional_t<std::is_signed_v<T>, int64_t, uint64_t>>(value));
  }
}

template <class Visit>
[[gnu::always_inline]] inline void for_lanes(LaneMask mask, const Visit& visit) {
  for (; mask != 0; mask &= mask - 1) visit(std::countr_zero(mask));
}

}  // namespace emulator
