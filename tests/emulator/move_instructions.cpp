// Moves, selections, comparisons and conversions.
#include <algorithm>
#include <limits>

#include "tests/emulator/decoder.hpp"
#include "tests/emulator/device_memory.hpp"

namespace emulator {
namespace {

using U64 = uint64_t;

void add_offset(Frame& frame, const Instruction& instruction, LaneMask mask) {
  const Register& in = frame.in(instruction.operands[1]);
  Register& out = frame.registers[instruction.operands[0]];
  for_lanes(mask, [&](int i) { out.lane[i] = in.lane[i] + instruction.offset; });
}

/// `mode` is the width of a half.
void unpack(Frame& frame, const Instruction& instruction, LaneMask mask) {
  for_lanes(mask, [&](int i) {
    const U64 whole = frame.in(instruction.operands[2]).lane[i];
    frame.registers[instruction.operands[0]].lane[i] = whole;
    frame.registers[instruction.operands[1]].lane[i] = whole >> instruction.mode;
  });
}

Handler move(Opcode& opcode, Instruction& instruction) {
  const std::string type = opcode.take_type();
  if (type == "pred") return lanewise<U64>([](U64 a) { return a & 1; });
  if (instruction.operands.size() == 2)
    return instruction.offset != 0 ? add_offset : lanewise<U64>([](U64 a) { return a; });
  if (instruction.operands.size() != 3) return nullptr;
  instruction.mode = std::stoi(type.substr(1)) / 2;
  if (opcode.vector_first) return unpack;
  return lanewise<U64, U64>([](int bits, U64 low, U64 high) { return high << bits | (low & ((U64{1} << bits) - 1)); });
}

Handler change_space(Opcode& opcode, Instruction& instruction) {
  constexpr std::array<U64, 5> kWindows{kSharedWindow, kLocalWindow, 0, 0, 0};
  const int space = opcode.take_one({"shared", "local", "global", "const", "param"});
  if (space < 0 || opcode.take_type() != "u64") return nullptr;
  instruction.offset += static_cast<int64_t>(kWindows.at(space)) * (opcode.take("to") ? -1 : 1);
  return add_offset;
}

Handler compare(Opcode& opcode, Instruction& instruction) {
  // A bit for each outcome that satisfies the test: less, equal, greater, unordered.
  constexpr std::array kOutcomes{2, 5, 1, 3, 4, 6, 10, 13, 9, 11, 12, 14, 7, 8};
  const int test =
      opcode.take_one({"eq", "ne", "lt", "le", "gt", "ge", "equ", "neu", "ltu", "leu", "gtu", "geu", "num", "nan"});
  if (test < 0 || instruction.second_result != kSink) return nullptr;
  instruction.mode = kOutcomes.at(test);
  instruction.flush_to_zero = opcode.take("ftz");
  return with_any_type(opcode.take_type(), []<class T>(T) {
    return lanewise<T, T>(
        [](int wanted, T a, T b) { return (wanted & (a < b ? 1 : (a == b ? 2 : (a > b ? 4 : 8)))) != 0; });
  });
}

enum ConversionMode : uint8_t { kAsIs, kNearest, kTowardZero, kDown, kUp, kSaturate };

template <class T>
T rounded(int mode, T value) {
  switch (mode) {
    case kNearest:
      return std::nearbyint(value);
    case kTowardZero:
      return std::trunc(value);
    case kDown:
      return std::floor(value);
    case kUp:
      return std::ceil(value);
    case kSaturate:
      return value > 0 ? std::min(value, T{1}) : 0;
    default:
      return value;
  }
}

template <class To, class From>
To converted(int mode, From value) {
  if constexpr (std::is_floating_point_v<From>) {
    value = rounded(mode, value);
    if constexpr (std::is_integral_v<To>) {
      using Limits = std::numeric_limits<To>;
      if (std::isnan(value)) return 0;
      if (value >= static_cast<From>(Limits::max())) return Limits::max();
      if (value <= static_cast<From>(Limits::min())) return Limits::min();
    }
  }
  return static_cast<To>(value);
}

Handler convert(Opcode& opcode, Instruction& instruction) {
  const std::string to = opcode.take_type();
  const std::string from = opcode.take_type();
  take_rounding(opcode, instruction);
  if (from.starts_with('f')) instruction.mode = 1 + opcode.take_one({"rni", "rzi", "rmi", "rpi", "sat"});
  return with_any_type(to, [&]<class To>(To) {
    return with_any_type(from, []<class From>(From) {
      return lanewise<From>([](int mode, From value) { return converted<To>(mode, value); });
    });
  });
}

}  // namespace

Handler decode_move(Opcode& opcode, Instruction& instruction) {
  const std::string_view name = opcode.name();
  if (name == "mov") return move(opcode, instruction);
  if (name == "cvta") return change_space(opcode, instruction);
  if (name == "cvt") return convert(opcode, instruction);
  if (name == "setp") return compare(opcode, instruction);
  if (name != "selp" || opcode.take_type().empty()) return nullptr;
  return lanewise<U64, U64, U64>([](U64 a, U64 b, U64 first) { return first != 0 ? a : b; });
}

}  // namespace emulator
