#pragma once

#include "host/chains/method.hpp"

namespace myriad::detail {

/// Acceptance rates, divergences and NaN densities from the chains' counters, and the warnings that they call for.
void add_counts(Entry& entry, const Chains& chains, const Method& method);

}  // namespace myriad::detail
