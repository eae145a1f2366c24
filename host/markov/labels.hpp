#pragma once

#include "myriad/result.hpp"

namespace myriad::detail {

/// Observed sequences: the cells of `text` in reading order, or of a table, the one column that holds the states. With
/// `by_row`, each row is a sequence.
std::vector<std::vector<std::string>> read_sequences(const std::string& text, const std::string& name, bool by_row,
                                                     std::vector<Warning>& notes);

}  // namespace myriad::detail
