#pragma once

#include "host/model/chains.hpp"

namespace myriad::detail {

/// Acceptance rates, divergences and NaN densities from the chains' counters, and the warnings that they call for.
void add_counts(Entry& entry, const Chains& chains, const Method& method, const ModelShape& shape);

/// Warns of variables whose spread floats cannot resolve.
void check_float_spacing(Entry& entry);

}  // namespace myriad::detail
