// Device addresses are not valid on the host, so host code that reads through one crashes at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace emulator {

/// Fresh memory is filled with this, which makes NaNs of floats and huge values of integers.
inline constexpr std::byte kPoison{0xFF};

/// Generic addresses of the other state spaces are offsets from these.
inline constexpr uint64_t kSharedWindow = uint64_t{1} << 56;
inline constexpr uint64_t kLocalWindow = uint64_t{2} << 56;
inline constexpr uint64_t kParameterWindow = uint64_t{3} << 56;
inline constexpr uint64_t kGlobalWindow = uint64_t{64} << 56;

class DeviceMemory {
 public:
  uint64_t allocate(size_t bytes);
  /// False unless `address` is the start of a live allocation.
  bool release(uint64_t address);

  /// Throws unless the bytes lie within one live allocation.
  std::byte* at(uint64_t address, size_t bytes) {
    const uint64_t index = (address - kGlobalWindow) >> kOffsetBits;
    const uint64_t offset = address & ((uint64_t{1} << kOffsetBits) - 1);
    if (index >= allocations_.size() || offset + bytes > allocations_[index].size()) out_of_bounds(address, bytes);
    return allocations_[index].data() + offset;
  }

  [[nodiscard]] uint64_t bytes_in_use() const { return bytes_in_use_; }

 private:
  static constexpr int kOffsetBits = 36;
  [[noreturn]] static void out_of_bounds(uint64_t address, size_t bytes);

  std::vector<std::vector<std::byte>> allocations_;
  uint64_t bytes_in_use_ = 0;
};

DeviceMemory& device_memory();

}  // namespace emulator
