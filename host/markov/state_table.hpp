#pragma once

#include "host/files/table.hpp"
#include "myriad/markov.hpp"

namespace myriad::detail {

/// The numbers of a table with its rows matched to its columns by their labels, and without any totals. A state that
/// has no row gets an empty one.
TransitionMatrix match_states(Table table);

}  // namespace myriad::detail
