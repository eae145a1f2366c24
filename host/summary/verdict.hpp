// Decides which warnings a summary deserves.
#pragma once

#include <optional>

#include "host/summary/summarise.hpp"

namespace myriad::detail {

/// `warmup` is in draws, and unset where it is unknown or not needed.
Entry make_entry(const Summary& summary, std::optional<int64_t> warmup);

/// Removes the variables that only served derived quantities.
void drop_hidden(Entry& entry, const std::vector<VariableInfo>& variables);

}  // namespace myriad::detail
