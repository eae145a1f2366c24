// Sorting of numbers that may differ between chains.
#pragma once

#include "host/stan/values/value.hpp"

namespace myriad::detail::stan {

/// The matrix whose rows are those of `table`, in rising order of `keys`. Rows that tie keep their order.
Value rows_sorted_by(const Numbers& keys, const Value& table);

}  // namespace myriad::detail::stan
