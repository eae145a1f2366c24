#pragma once

#include <string>
#include <vector>

#include "host/summary/recorder.hpp"
#include "myriad/detail/statistics/pooling.hpp"

namespace myriad::detail {

/// An event such as "0 < theta <= 0.5 and mu > nu", whose indicator goes to the variable numbered `result`.
std::vector<Comparison> parse_event(const std::string& text, const std::vector<VariableInfo>& variables, int result);

}  // namespace myriad::detail
