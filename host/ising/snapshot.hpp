#pragma once

#include <string>

#include "host/ising/layout.hpp"

namespace myriad::detail {

/// The first chain as a PNG, a pixel for each spin, white for up.
void write_snapshot(Layout& layout, const Grid& grid, const std::string& path);

}  // namespace myriad::detail
