// Limits that runs and files of draws are both held to.
#pragma once

namespace myriad::detail {

/// Betancourt's (2016) limit for E-BFMI.
inline constexpr double kLeastBfmi = 0.3;

/// Whether so many divergent paths mark a region that the chains cannot enter, and not a stray step in a far tail.
inline bool too_many_divergences(double divergent, double paths) { return divergent >= 2 && divergent > 1e-4 * paths; }

}  // namespace myriad::detail
