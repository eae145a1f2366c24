#pragma once

#include "tests/emulator/program.hpp"

namespace emulator {

/// `source` runs from the function's first directive to its closing brace, and outlives the result.
Function parse_function(Module& module, std::string_view name, std::string_view source);

}  // namespace emulator
