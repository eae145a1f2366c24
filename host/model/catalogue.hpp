// The built-in models by the names that users type.
#pragma once

#include <span>
#include <string_view>

namespace myriad::detail {

struct BuiltIn {
  const char* name;
  const char* type_name;
  const char* description;  ///< empty for one that only another command uses
  const char* fields;
  const char* example;  ///< JSON
};

std::span<const BuiltIn> built_in_models();
/// Null for any other name.
const BuiltIn* find_built_in(std::string_view name);

}  // namespace myriad::detail
