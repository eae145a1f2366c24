#pragma once

#include "myriad/result.hpp"

namespace myriad::detail {

/// An observed sequence: the cells of `text` in reading order, or of a table, the one column that holds it.
std::vector<std::string> read_labels(const std::string& text, const std::string& name, std::vector<Warning>& notes);

}  // namespace myriad::detail
