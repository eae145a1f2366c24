#include "tests/emulator/device_memory.hpp"

#include <string>

#include "tests/emulator/fault.hpp"

namespace emulator {

uint64_t DeviceMemory::allocate(size_t bytes) {
  allocations_.emplace_back(bytes, kPoison);
  bytes_in_use_ += bytes;
  return kGlobalWindow + ((allocations_.size() - 1) << kOffsetBits);
}

bool DeviceMemory::release(uint64_t address) {
  const uint64_t index = (address - kGlobalWindow) >> kOffsetBits;
  if (index >= allocations_.size() || address != kGlobalWindow + (index << kOffsetBits)) return false;
  const std::vector<std::byte> freed = std::move(allocations_[index]);
  bytes_in_use_ -= freed.size();
  return !freed.empty();
}

void DeviceMemory::out_of_bounds(uint64_t address, size_t bytes) {
  throw Fault(address < kGlobalWindow ? "a host or null pointer was used as a device pointer"
                                      : "out-of-bounds access of " + std::to_string(bytes) + " bytes of global memory");
}

DeviceMemory& device_memory() {
  static DeviceMemory memory;
  return memory;
}

}  // namespace emulator
