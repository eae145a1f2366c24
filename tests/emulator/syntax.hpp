// The words of PTX.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace emulator {

using Tokens = std::vector<std::string_view>;

/// Names, directives and numbers, and each other character by itself.
Tokens tokenize(std::string_view text);

bool is_number(std::string_view token);
/// The bits of an integer, or of a float written as 0f... or 0d...
uint64_t number_bits(std::string_view token);

/// A variable or parameter, such as ".shared .align 8 .b8 storage[96]".
struct Declaration {
  std::string_view name;
  uint32_t element = 0, count = 1, alignment = 0;
  std::vector<uint64_t> initial;

  explicit Declaration(const Tokens& tokens);
  [[nodiscard]] uint32_t size() const { return element * count; }
  /// Takes room at the end of `used` bytes, and returns its offset.
  uint32_t place(uint32_t& used) const;
};

}  // namespace emulator
