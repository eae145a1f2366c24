// Sums in several words, which CUDA's sine and cosine use to reduce large arguments.
#include "tests/emulator/decoder.hpp"

namespace emulator {
namespace {

enum class Sum : uint8_t { kAdd, kSubtract, kAddLowProduct, kAddHighProduct };

template <class T, Sum Kind, bool TakesCarry, bool GivesCarry>
void sum_with_carry(Frame& frame, const Instruction& instruction, LaneMask mask) {
  constexpr int kWidth = 8 * sizeof(T);
  LaneMask& carries = frame.warp->carries;
  for_lanes(mask, [&](int lane) {
    const auto operand = [&](size_t i) -> __uint128_t {
      return from_bits<T>(frame.in(instruction.operands.at(i)).lane[lane]);
    };
    const __uint128_t carry = TakesCarry ? carries >> lane & 1 : 0;
    __uint128_t total = Kind == Sum::kSubtract ? operand(1) - operand(2) - carry : operand(1) + operand(2) + carry;
    if (Kind == Sum::kAddLowProduct) total = static_cast<T>(operand(1) * operand(2)) + operand(3) + carry;
    if (Kind == Sum::kAddHighProduct) total = (operand(1) * operand(2) >> kWidth) + operand(3) + carry;
    frame.registers[instruction.operands[0]].lane[lane] = static_cast<T>(total);
    if (GivesCarry) carries = (carries & ~(LaneMask{1} << lane)) | static_cast<LaneMask>(total >> kWidth & 1) << lane;
  });
}

template <Sum Kind>
Handler carrying(const std::string& type, bool takes, bool gives) {
  return with_type<uint32_t, uint64_t>("u" + type.substr(1), [&]<class T>(T) -> Handler {
    if (!takes) return sum_with_carry<T, Kind, false, true>;
    return gives ? sum_with_carry<T, Kind, true, true> : sum_with_carry<T, Kind, true, false>;
  });
}

}  // namespace

Handler decode_carrying(Opcode& opcode, const std::string& type) {
  const std::string_view name = opcode.name();
  const bool takes = name == "addc" || name == "subc" || name == "madc";
  const bool gives = opcode.take("cc");
  if (!takes && !gives) return nullptr;
  if (name.starts_with("add")) return carrying<Sum::kAdd>(type, takes, gives);
  if (name.starts_with("sub")) return carrying<Sum::kSubtract>(type, takes, gives);
  if (opcode.take("lo")) return carrying<Sum::kAddLowProduct>(type, takes, gives);
  if (type[0] != 'u' || !opcode.take("hi")) throw Fault("unknown instruction");
  return carrying<Sum::kAddHighProduct>(type, takes, gives);
}

}  // namespace emulator
