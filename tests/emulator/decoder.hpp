// From an opcode and its modifiers to a handler.
#pragma once

#include <cmath>
#include <initializer_list>
#include <string>
#include <utility>

#include "tests/emulator/fault.hpp"
#include "tests/emulator/frame.hpp"

namespace emulator {

/// Such as mul.wide.u32. A decoder takes the modifiers that it knows; any that are left are an error.
class Opcode {
 public:
  explicit Opcode(std::string_view text);

  [[nodiscard]] std::string_view name() const { return name_; }
  [[nodiscard]] bool has(std::string_view modifier) const;
  bool take(std::string_view modifier);
  /// The position in `choices` of the one that is there, or -1.
  int take_one(std::initializer_list<std::string_view> choices);
  /// The first type that is left, as u32, s32, f32 or pred; b32 counts as u32.
  std::string take_type();
  void require_all_taken() const;

  bool vector_first = false;  ///< the first operand is in braces
  bool in_frame = false;      ///< an operand names a local variable or a parameter of a call

 private:
  std::string_view name_;
  std::vector<std::string_view> modifiers_;
};

void decode(Opcode& opcode, Instruction& instruction);

// Each returns null for an opcode that is not its own.
Handler decode_integer(Opcode& opcode, Instruction& instruction);
Handler decode_carrying(Opcode& opcode, const std::string& type);
Handler decode_float(Opcode& opcode, Instruction& instruction);
Handler decode_move(Opcode& opcode, Instruction& instruction);
Handler decode_memory(Opcode& opcode, Instruction& instruction);
Handler decode_warp_wide(Opcode& opcode, Instruction& instruction);

void take_rounding(Opcode& opcode, Instruction& instruction);

template <class T>
std::string type_name() {
  if (std::is_same_v<T, bool>) return "pred";
  return (std::is_floating_point_v<T> ? 'f' : (std::is_signed_v<T> ? 's' : 'u')) + std::to_string(8 * sizeof(T));
}

/// Calls `make(T{})` for the one of `Types` that is named.
template <class... Types, class Make>
Handler with_type(const std::string& name, const Make& make) {
  Handler handler = nullptr;
  ((name == type_name<Types>() ? (void)(handler = make(Types{})) : void()), ...);
  return handler;
}

template <class Make>
Handler with_any_type(const std::string& name, const Make& make) {
  return with_type<uint8_t, int8_t, uint16_t, int16_t, uint32_t, int32_t, uint64_t, int64_t, float, double>(name, make);
}

template <class T>
T flushed(T value) {
  if constexpr (std::is_floating_point_v<T>) {
    if (std::fpclassify(value) == FP_SUBNORMAL) return std::copysign(T{0}, value);
  }
  return value;
}

/// A handler for result = formula(operands), or formula(mode, operands), lane by lane. `formula` captures nothing.
template <class... In, class Formula>
Handler lanewise(Formula) {
  return [](Frame& frame, const Instruction& instruction, LaneMask mask) {
    if (instruction.operands.size() != 1 + sizeof...(In)) throw Fault("unexpected number of operands");
    const auto formula = [mode = instruction.mode](In... values) {
      if constexpr (std::is_invocable_v<Formula, In...>) {
        return Formula{}(values...);
      } else {
        return Formula{}(mode, values...);
      }
    };
    [&]<size_t... I>(std::index_sequence<I...>) {
      const std::array<const uint64_t*, sizeof...(In)> in{frame.in(instruction.operands[I + 1]).lane.data()...};
      uint64_t* out = frame.registers[instruction.operands[0]].lane.data();
      if (instruction.flush_to_zero) {
        for_lanes(mask, [&](int i) { out[i] = to_bits(flushed(formula(flushed(from_bits<In>(in[I][i]))...))); });
      } else if (mask != ~LaneMask{0}) {
        for_lanes(mask, [&](int i) { out[i] = to_bits(formula(from_bits<In>(in[I][i])...)); });
      } else {
#pragma omp simd
        for (int i = 0; i < kWarpSize; ++i) out[i] = to_bits(formula(from_bits<In>(in[I][i])...));
      }
    }(std::index_sequence_for<In...>{});
  };
}

}  // namespace emulator
