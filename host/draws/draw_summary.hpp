// The figures that need draws, not only their sums.
#pragma once

#include "kernels/backend.hpp"
#include "myriad/result.hpp"

namespace myriad::detail {

/// For the entry's first variables, which `draws` holds. About `retained` draws of each stay in the entry for plots.
void summarise_draws(Entry& entry, const Draws& draws, Backend& backend, int64_t retained,
                     void (*between_variables)() = nullptr);

/// Evenly spaced chains and draws, about `count` in all for each variable.
Draws thinned(const Draws& draws, int64_t count);

}  // namespace myriad::detail
