// Curves against temperature, and the crossings of successive sizes, from a finished run's histograms.
#pragma once

#include "myriad/ising.hpp"

namespace myriad::detail {

/// Whether sizes are compared: that takes several, a ferromagnet, zero field, and no tempering.
bool finds_crossings(const IsingSettings& settings);

/// Fills the result's curves and crossings.
void add_curves(Result& result, const IsingSettings& settings);

}  // namespace myriad::detail
