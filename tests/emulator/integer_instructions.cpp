// Integer and bitwise instructions. Sums and products are formed in 64 unsigned bits, where overflow is defined.
#include <algorithm>

#include "tests/emulator/decoder.hpp"

namespace emulator {
namespace {

using U32 = uint32_t;
using U64 = uint64_t;

template <class T>
constexpr U32 kBits = 8 * sizeof(T);

template <class T>
T high_product(T a, T b) {
  using Wide = std::conditional_t<std::is_signed_v<T>, __int128_t, __uint128_t>;
  return static_cast<T>(static_cast<Wide>(a) * static_cast<Wide>(b) >> kBits<T>);
}

template <class T>
Handler product(Opcode& opcode) {
  // A wide product is the low product of the extended factors, and registers ignore their excess bits.
  const int part = opcode.take_one({"lo", "wide", "hi"});
  if (part < 0) return nullptr;
  if (opcode.name() == "mad") {
    return part == 2 ? nullptr : lanewise<T, T, U64>([](T a, T b, U64 c) { return to_bits(a) * to_bits(b) + c; });
  }
  if (part == 2) return lanewise<T, T>([](T a, T b) { return high_product(a, b); });
  return lanewise<T, T>([](T a, T b) { return to_bits(a) * to_bits(b); });
}

template <class T>
Handler arithmetic(Opcode& opcode) {
  const std::string_view name = opcode.name();
  if (name == "mul" || name == "mad") return product<T>(opcode);
  if (name == "abs") return lanewise<T>([](T a) { return a > 0 ? to_bits(a) : 0 - to_bits(a); });
  if (name == "min") return lanewise<T, T>([](T a, T b) { return std::min(a, b); });
  if (name == "max") return lanewise<T, T>([](T a, T b) { return std::max(a, b); });
  // A device does not trap on division by zero.
  if (name == "div") return lanewise<T, T>([](T a, T b) { return static_cast<T>(b == 0 ? -1 : a / b); });
  if (name == "rem") return lanewise<T, T>([](T a, T b) { return static_cast<T>(b == 0 ? -1 : a % b); });
  if (name == "shl") return lanewise<T, U32>([](T a, U32 n) { return n >= kBits<T> ? 0 : to_bits(a) << n; });
  if (name == "shr") {
    return lanewise<T, U32>(
        [](T a, U32 n) { return static_cast<T>(n < kBits<T> ? a >> n : a >> (kBits<T> - 1) >> 1); });
  }
  return nullptr;
}

/// Where the width does not matter.
Handler modular(std::string_view name, bool predicate) {
  if (name == "add") return lanewise<U64, U64>([](U64 a, U64 b) { return a + b; });
  if (name == "sub") return lanewise<U64, U64>([](U64 a, U64 b) { return a - b; });
  if (name == "neg") return lanewise<U64>([](U64 a) { return 0 - a; });
  if (name == "and") return lanewise<U64, U64>([](U64 a, U64 b) { return a & b; });
  if (name == "or") return lanewise<U64, U64>([](U64 a, U64 b) { return a | b; });
  if (name == "xor") return lanewise<U64, U64>([](U64 a, U64 b) { return a ^ b; });
  if (name == "not")
    return predicate ? lanewise<U64>([](U64 a) { return a ^ 1; }) : lanewise<U64>([](U64 a) { return ~a; });
  return nullptr;
}

U64 low_bits(U32 count) { return count >= 64 ? ~U64{0} : (U64{1} << count) - 1; }

template <class T>
T extract_field(T a, U32 first, U32 length) {
  first &= 0xFF;
  length = std::min(length & 0xFF, kBits<T> - std::min(first, kBits<T>));
  if (length == 0) return 0;
  const U64 field = to_bits(a) >> first & low_bits(length);
  return static_cast<T>(std::is_signed_v<T> && (field >> (length - 1)) != 0 ? field | ~low_bits(length) : field);
}

U32 permute_bytes(U32 a, U32 b, U32 selectors) {
  U32 result = 0;
  for (int i = 0; i < 4; ++i, selectors >>= 4) {
    const U32 byte = (U64{b} << 32 | a) >> 8 * (selectors & 7) & 0xFF;
    result |= ((selectors & 8) == 0 ? byte : (byte >> 7) * 0xFF) << 8 * i;
  }
  return result;
}

Handler funnel_shift(Opcode& opcode) {
  if (!opcode.take("wrap")) return nullptr;
  if (opcode.take("l"))
    return lanewise<U32, U32, U32>([](U32 a, U32 b, U32 n) { return (U64{b} << 32 | a) << n % 32 >> 32; });
  if (opcode.take("r"))
    return lanewise<U32, U32, U32>([](U32 a, U32 b, U32 n) { return (U64{b} << 32 | a) >> n % 32; });
  return nullptr;
}

template <class T>
Handler bit_field(Opcode& opcode) {
  using Unsigned = std::make_unsigned_t<T>;
  const std::string_view name = opcode.name();
  if (name == "popc") return lanewise<Unsigned>([](Unsigned a) { return std::popcount(a); });
  if (name == "clz") return lanewise<Unsigned>([](Unsigned a) { return std::countl_zero(a); });
  if (name == "bfe")
    return lanewise<T, U32, U32>([](T a, U32 first, U32 count) { return extract_field(a, first, count); });
  if (name == "bfi") {
    return lanewise<U64, U64, U32, U32>([](U64 field, U64 base, U32 first, U32 count) {
      const U64 mask = low_bits(count & 0xFF) << first % 64;
      return (base & ~mask) | (field << first % 64 & mask);
    });
  }
  if (name == "prmt") return lanewise<U32, U32, U32>([](U32 a, U32 b, U32 c) { return permute_bytes(a, b, c); });
  return name == "shf" ? funnel_shift(opcode) : nullptr;
}

}  // namespace

Handler decode_integer(Opcode& opcode, Instruction&) {
  const std::string type = opcode.take_type();
  if (type.empty() || type[0] == 'f') return nullptr;
  if (const Handler handler = decode_carrying(opcode, type)) return handler;
  if (const Handler handler = modular(opcode.name(), type == "pred")) return handler;
  return with_type<uint16_t, int16_t, uint32_t, int32_t, uint64_t, int64_t>(type, [&]<class T>(T) {
    const Handler handler = arithmetic<T>(opcode);
    return handler != nullptr ? handler : bit_field<T>(opcode);
  });
}

}  // namespace emulator
