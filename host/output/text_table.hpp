#pragma once

#include <string>
#include <string_view>

#include "host/output/words.hpp"

namespace myriad::detail {

/// The first column to the left and the rest to the right.
std::string align(const TextRows& rows);

/// Control characters, which could end a line or command the terminal, become spaces.
std::string printable(std::string_view text);

}  // namespace myriad::detail
