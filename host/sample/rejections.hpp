// Says which lines of a Stan program rejected proposals, by running it again on the host where they were.
#pragma once

#include "host/chains/chains.hpp"

namespace myriad::detail {

/// Throws a RunError if a chain has met a fatal error. All members of the team must call these.
void stop_at_fatal_error(const Chains& chains, const StanModel& model);

/// Takes the place of the warning on undefined densities.
void explain_rejections(Entry& entry, const Chains& chains, const StanModel& model);

/// Makes a note of each warning on a variable that is never finite, by design. For others that are sometimes missing,
/// adds the line at fault, if the host meets it again at the entry's kept draws. `parameters` has the same
/// draws of each of the model's `parameter_rows`.
void explain_missing_values(Entry& entry, const LoadedModel& model,
                            const std::vector<std::span<const double>>& parameters);

}  // namespace myriad::detail
