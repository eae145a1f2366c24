// The types of Stan's expressions, which have neither sizes nor constraints.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace myriad::detail::stan {

/// `kFunction` is a user's function that is named as an argument.
enum class Base : uint8_t { kVoid, kInt, kReal, kVector, kRowVector, kMatrix, kTuple, kFunction };

struct Type {
  Base base = Base::kVoid;
  int array_rank = 0;
  std::vector<Type> members{};  ///< of a tuple

  [[nodiscard]] bool is(Base other) const { return base == other && array_rank == 0; }
  [[nodiscard]] bool is_scalar() const { return is(Base::kInt) || is(Base::kReal); }
  /// The axes of one element of the array.
  [[nodiscard]] int base_rank() const {
    return base == Base::kMatrix ? 2 : static_cast<int>(base == Base::kVector || base == Base::kRowVector);
  }
  [[nodiscard]] int rank() const { return array_rank + base_rank(); }

  friend bool operator==(const Type&, const Type&) = default;
};

/// As Stan writes it: "array[,] vector".
std::string to_string(const Type& type);

}  // namespace myriad::detail::stan
