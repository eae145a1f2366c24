// Decides which warnings a summary deserves.
#pragma once

#include <optional>

#include "host/summary/summarise.hpp"

namespace myriad::detail {

/// `warmup` is in draws, and unset where it is unknown or not needed.
Entry make_entry(const Summary& summary, std::optional<int64_t> warmup);

/// The R-hat that chains of adequate length exceed by chance in 1 of 500 runs with so many tests; 1.01 for many chains.
double rhat_limit(int64_t chains, double tests);

/// Removes the variables that only served derived quantities.
void drop_hidden(Entry& entry, const std::vector<VariableInfo>& variables);

}  // namespace myriad::detail
