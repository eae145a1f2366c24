#include "host/stan/syntax/type.hpp"

namespace myriad::detail::stan {

std::string to_string(const Type& type) {
  constexpr const char* kNames[] = {"void", "int", "real", "vector", "row_vector", "matrix", "tuple(", "a function"};
  std::string text = type.array_rank > 0 ? "array[" + std::string(type.array_rank - 1, ',') + "] " : "";
  text += kNames[static_cast<size_t>(type.base)];
  for (const Type& member : type.members) text += to_string(member) + (&member == &type.members.back() ? ")" : ", ");
  return text;
}

}  // namespace myriad::detail::stan
