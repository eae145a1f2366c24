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

/// Every chain, and at least `count` draws of each variable if there are so many.
Draws thinned_in_time(const Draws& draws, int64_t count);

/// The quantiles and such of the variables at `rows`, from more draws than a later `summarise_draws` has of them.
void summarise_some_draws(Entry& entry, const Draws& draws, const std::vector<int>& rows, Backend& backend,
                          void (*between_variables)());

}  // namespace myriad::detail
