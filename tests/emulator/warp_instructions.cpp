// Instructions that the lanes of a warp execute together. The last operand names the lanes.
#include "tests/emulator/decoder.hpp"

namespace emulator {
namespace {

enum ShuffleMode : uint8_t { kFromBelow, kFromAbove, kButterfly, kIndex };

void shuffle(Frame& frame, const Instruction& instruction, LaneMask mask) {
  const Register values = frame.in(instruction.operands[1]);
  for_lanes(mask, [&](int lane) {
    const auto step = static_cast<int>(frame.in(instruction.operands[2]).lane[lane] & 31);
    const auto control = static_cast<int>(frame.in(instruction.operands[3]).lane[lane] & 0x1F1F);
    const int segment = control >> 8;
    const int bound = (lane & segment) | (control & 31 & ~segment);
    const std::array sources{lane - step, lane + step, lane ^ step, (lane & segment) | (step & ~segment)};
    const int source = sources.at(instruction.mode);
    const bool inside = instruction.mode == kFromBelow ? source >= bound : source <= bound;
    const int read = inside ? source : lane;
    frame.registers[instruction.operands[0]].lane[lane] = (mask >> read & 1) != 0 ? values.lane[read] : ~uint64_t{0};
    frame.registers[instruction.second_result].lane[lane] = inside ? 1 : 0;
  });
}

}  // namespace

Handler decode_warp_wide(Opcode& opcode, Instruction& instruction) {
  Handler handler = nullptr;
  if (opcode.name() == "bar" && opcode.take("warp")) handler = [](Frame&, const Instruction&, LaneMask) {};
  if (opcode.name() == "shfl" && opcode.take_type() == "u32") {
    instruction.mode = opcode.take_one({"up", "down", "bfly", "idx"});
    if (instruction.mode >= 0) handler = shuffle;
  }
  if (handler == nullptr || !opcode.take("sync")) return nullptr;
  instruction.flow = Flow::kWarpWide;
  return handler;
}

}  // namespace emulator
