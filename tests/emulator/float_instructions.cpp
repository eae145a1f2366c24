// Floating-point instructions. Those that a device only approximates are computed in full.
#include "tests/emulator/decoder.hpp"

namespace emulator {
namespace {

template <class T>
Handler exact(std::string_view name) {
  if (name == "add") return lanewise<T, T>([](T a, T b) { return a + b; });
  if (name == "sub") return lanewise<T, T>([](T a, T b) { return a - b; });
  if (name == "mul") return lanewise<T, T>([](T a, T b) { return a * b; });
  if (name == "fma") return lanewise<T, T, T>([](T a, T b, T c) { return std::fma(a, b, c); });
  if (name == "neg") return lanewise<T>([](T a) { return -a; });
  if (name == "abs") return lanewise<T>([](T a) { return std::abs(a); });
  if (name == "min") return lanewise<T, T>([](T a, T b) { return std::fmin(a, b); });
  if (name == "max") return lanewise<T, T>([](T a, T b) { return std::fmax(a, b); });
  if (name == "copysign") return lanewise<T, T>([](T sign, T size) { return std::copysign(size, sign); });
  return nullptr;
}

template <class T>
Handler approximable(std::string_view name) {
  if (name == "div") return lanewise<T, T>([](T a, T b) { return a / b; });
  if (name == "rcp") return lanewise<T>([](T a) { return 1 / a; });
  if (name == "sqrt") return lanewise<T>([](T a) { return std::sqrt(a); });
  if (name == "rsqrt") return lanewise<T>([](T a) { return 1 / std::sqrt(a); });
  if (name == "ex2") return lanewise<T>([](T a) { return std::exp2(a); });
  if (name == "lg2") return lanewise<T>([](T a) { return std::log2(a); });
  return nullptr;
}

}  // namespace

Handler decode_float(Opcode& opcode, Instruction& instruction) {
  return with_type<float, double>(opcode.take_type(), [&]<class T>(T) {
    take_rounding(opcode, instruction);
    if (const Handler handler = exact<T>(opcode.name())) return handler;
    opcode.take_one({"approx", "full"});
    return approximable<T>(opcode.name());
  });
}

}  // namespace emulator
