// Finds where the chains' number type could not hold the posterior.
#pragma once

#include "host/chains/chains.hpp"

namespace myriad::detail {

/// Warns of variables whose spread is near the spacing of their numbers, or too small to square.
void check_spacing(Entry& entry, const ModelShape& shape, Precision precision);

/// Warns of parameters with so much mass at a bound that some has rounded onto it, where the density is taken for 0.
void check_mass_at_bounds(Entry& entry, const Draws& kept, const ModelShape& shape, Precision precision);

/// Warns if rounding visibly changes the log density at the chains' positions, which begin at `first_row` of the state.
/// Densities that a `traced` program gave are also held against the model's own code.
void check_density_rounding(Entry& entry, const Chains& chains, const LoadedModel& model, int first_row,
                            bool transformed, bool traced);

}  // namespace myriad::detail
