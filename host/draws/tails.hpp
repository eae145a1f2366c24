#pragma once

#include "myriad/result.hpp"

namespace myriad::detail {

/// Warns of variables whose tails fall so slowly that their means have no error bar.
void check_tails(Entry& entry, const Draws& draws);

}  // namespace myriad::detail
