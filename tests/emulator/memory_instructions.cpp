// Loads, stores and atomics, each checked for bounds and alignment.
#include <algorithm>
#include <utility>

#include "tests/emulator/decoder.hpp"
#include "tests/emulator/device_memory.hpp"

namespace emulator {
namespace {

enum class Access : uint8_t { kRead, kWrite, kAtomic };

std::byte* within(std::vector<std::byte>& memory, uint64_t offset, size_t bytes, const char* kind) {
  if (offset > memory.size() || offset + bytes > memory.size()) {
    throw Fault(std::string("out-of-bounds access of ") + kind + " memory");
  }
  return memory.data() + offset;
}

std::byte* locate(Frame& frame, const Instruction& instruction, Operand base, int lane, size_t bytes, Access access) {
  Warp& warp = *frame.warp;
  uint64_t address = frame.in(base).lane[lane] + instruction.offset;
  if (address % bytes != 0) throw Fault("misaligned address");
  if (instruction.space == Space::kShared) address = kSharedWindow + static_cast<uint32_t>(address);
  if (instruction.space == Space::kLocal) address += kLocalWindow;
  const uint64_t offset = address % kSharedWindow;
  switch (address - offset) {
    case kSharedWindow: {
      std::byte* place = warp.shared->at(offset, bytes);
      if (access != Access::kAtomic) warp.shared->note_access(offset, bytes, warp.index, access == Access::kWrite);
      return place;
    }
    case kLocalWindow:
      return within(warp.local[lane], offset, bytes, "local");
    case kParameterWindow:
      return within(*warp.arguments, offset, bytes, "parameter");
    default:
      return device_memory().at(address, bytes);
  }
}

/// A sector that lanes return to after leaving it counts again, so scattered accesses are never flattered.
void count_sectors(const Frame& frame, const Instruction& instruction, Operand base, LaneMask mask, size_t bytes) {
  constexpr uint64_t kSectorBytes = 32;
  if (instruction.space != Space::kGeneric) return;
  uint64_t sectors = 0, used = 0, last = 0;
  for_lanes(mask, [&](int lane) {
    const uint64_t address = frame.in(base).lane[lane] + instruction.offset;
    if (address < kGlobalWindow) return;
    used += bytes;
    sectors += std::exchange(last, address / kSectorBytes) != address / kSectorBytes ? 1 : 0;
  });
  KernelCounts& counts = *frame.warp->counts;
  counts.sectors += static_cast<int64_t>(sectors);
  counts.fewest_sectors += static_cast<int64_t>(std::min(sectors, (used + kSectorBytes - 1) / kSectorBytes));
}

template <class Visit>
void in_launch_order(const Frame& frame, LaneMask mask, const Visit& visit) {
  if (!frame.warp->reverse) return for_lanes(mask, visit);
  for (int lane = kWarpSize - 1; lane >= 0; --lane) {
    if ((mask >> lane & 1) != 0) visit(lane);
  }
}

template <class T>
void load(Frame& frame, const Instruction& instruction, LaneMask mask) {
  const size_t count = instruction.operands.size() - 1;
  count_sectors(frame, instruction, instruction.operands[count], mask, count * sizeof(T));
  for_lanes(mask, [&](int lane) {
    const std::byte* from =
        locate(frame, instruction, instruction.operands[count], lane, count * sizeof(T), Access::kRead);
    for (size_t i = 0; i < count; ++i) {
      T value;
      std::memcpy(&value, from + i * sizeof(T), sizeof(T));
      frame.registers[instruction.operands[i]].lane[lane] = to_bits(value);
    }
  });
}

template <class T>
void store(Frame& frame, const Instruction& instruction, LaneMask mask) {
  const size_t count = instruction.operands.size() - 1;
  count_sectors(frame, instruction, instruction.operands[0], mask, count * sizeof(T));
  in_launch_order(frame, mask, [&](int lane) {
    std::byte* to = locate(frame, instruction, instruction.operands[0], lane, count * sizeof(T), Access::kWrite);
    for (size_t i = 0; i < count; ++i) {
      std::memcpy(to + i * sizeof(T), &frame.in(instruction.operands[i + 1]).lane[lane], sizeof(T));
    }
  });
}

template <class T, bool Least>
void combine_atomically(Frame& frame, const Instruction& instruction, LaneMask mask) {
  in_launch_order(frame, mask, [&](int lane) {
    std::byte* place = locate(frame, instruction, instruction.operands[1], lane, sizeof(T), Access::kAtomic);
    T old;
    std::memcpy(&old, place, sizeof old);
    const T given = from_bits<T>(frame.in(instruction.operands[2]).lane[lane]);
    const T combined = Least ? std::min(old, given) : old + given;
    std::memcpy(place, &combined, sizeof combined);
    frame.registers[instruction.operands[0]].lane[lane] = old;
  });
}

}  // namespace

Handler decode_memory(Opcode& opcode, Instruction& instruction) {
  const std::string_view name = opcode.name();
  if (name != "ld" && name != "st" && name != "atom") return nullptr;
  // Parameters of kernels, constants and global memory all have generic addresses here.
  const int space = opcode.take_one({"shared", "local", "param", "global", "const"});
  instruction.space = space == 0 ? Space::kShared : (space == 1 || opcode.in_frame ? Space::kLocal : Space::kGeneric);
  instruction.shares_memory = instruction.space != Space::kLocal && space != 2 && space != 4;
  // Warps run one at a time, so every access is coherent.
  opcode.take_one({"nc", "volatile"});
  opcode.take_one({"v2", "v4"});
  const std::string type = opcode.take_type();
  if (name == "ld") return with_any_type(type, []<class T>(T) -> Handler { return load<T>; });
  if (name == "st") return with_any_type(type, []<class T>(T) -> Handler { return store<T>; });
  const int operation = opcode.take_one({"add", "min"});
  if (operation < 0) return nullptr;
  return with_type<uint32_t, uint64_t>(type, [&]<class T>(T) -> Handler {
    return operation == 0 ? combine_atomically<T, false> : combine_atomically<T, true>;
  });
}

void SharedMemory::reset(size_t bytes) {
  bytes_.assign(bytes, kPoison);
  uses_.resize(bytes);
  ++epoch_;
}

std::byte* SharedMemory::at(uint64_t offset, size_t bytes) { return within(bytes_, offset, bytes, "shared"); }

void SharedMemory::note_access(uint64_t offset, size_t bytes, int warp, bool writes) {
  const uint32_t self = uint32_t{1} << warp;
  for (Use* use = &uses_[offset]; bytes-- > 0; ++use) {
    if (use->epoch != epoch_) *use = {epoch_, 0, 0};
    if (((use->writers | (writes ? use->readers : 0)) & ~self) != 0) {
      throw Fault("two warps race on shared memory: a barrier is missing");
    }
    (writes ? use->writers : use->readers) |= self;
  }
}

}  // namespace emulator
