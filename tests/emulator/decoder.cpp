#include "tests/emulator/decoder.hpp"

#include <algorithm>
#include <cfenv>

#include "tests/emulator/syntax.hpp"

namespace emulator {
namespace {

bool decode_flow(Opcode& opcode, Instruction& instruction) {
  const std::string_view name = opcode.name();
  if (name == "bra" || name == "call" || name == "ret") {
    opcode.take("uni");
    instruction.flow = name == "bra" ? Flow::kBranch : (name == "call" ? Flow::kCall : Flow::kReturn);
  } else if ((name == "bar" || name == "barrier") && !opcode.has("warp") && opcode.take("sync")) {
    if (instruction.operands.size() != 1) throw Fault("barriers for part of a block are not emulated");
    instruction.flow = Flow::kBarrier;
  }
  return instruction.flow != Flow::kPlain;
}

}  // namespace

Opcode::Opcode(std::string_view text) : name_(text.substr(0, text.find('.'))) {
  for (text.remove_prefix(name_.size()); !text.empty(); text.remove_prefix(modifiers_.back().size() + 1)) {
    modifiers_.push_back(text.substr(1, text.find('.', 1) - 1));
  }
}

bool Opcode::has(std::string_view modifier) const { return std::ranges::count(modifiers_, modifier) > 0; }

bool Opcode::take(std::string_view modifier) { return std::erase(modifiers_, modifier) > 0; }

int Opcode::take_one(std::initializer_list<std::string_view> choices) {
  const auto* found = std::ranges::find_if(choices, [&](std::string_view choice) { return take(choice); });
  return found == choices.end() ? -1 : static_cast<int>(found - choices.begin());
}

std::string Opcode::take_type() {
  const auto found = std::ranges::find_if(modifiers_, [](std::string_view word) {
    return word == "pred" || (word.size() > 1 && word.find_first_of("bsuf") == 0 && is_number(word.substr(1)));
  });
  if (found == modifiers_.end()) return "";
  std::string type(*found);
  if (type[0] == 'b') type[0] = 'u';
  modifiers_.erase(found);
  return type;
}

void Opcode::require_all_taken() const {
  if (!modifiers_.empty()) throw Fault("unknown modifier ." + std::string(modifiers_.front()));
}

void take_rounding(Opcode& opcode, Instruction& instruction) {
  constexpr std::array kModes{-1, -1, FE_TOWARDZERO, FE_DOWNWARD, FE_UPWARD};
  instruction.rounding = kModes.at(opcode.take_one({"rn", "rz", "rm", "rp"}) + 1);
  instruction.flush_to_zero = opcode.take("ftz");
}

void decode(Opcode& opcode, Instruction& instruction) {
  if (opcode.name() == "trap") {
    instruction.handler = [](Frame&, const Instruction&, LaneMask) { throw Fault("the kernel trapped"); };
    return;
  }
  if (decode_flow(opcode, instruction)) return opcode.require_all_taken();
  for (const auto decoder : {decode_move, decode_memory, decode_warp_wide, decode_float, decode_integer}) {
    Opcode attempt = opcode;
    instruction.handler = decoder(attempt, instruction);
    if (instruction.handler != nullptr) return attempt.require_all_taken();
  }
  throw Fault("unknown instruction");
}

}  // namespace emulator
