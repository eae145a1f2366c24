// The chief figures of very many variables, at a few nanoseconds a draw.
#pragma once

#include "myriad/result.hpp"

namespace myriad::detail {

/// With fewer, the chains' means say too little of the error.
inline constexpr int64_t kFewestChainsForBrief = 16;

/// Of the variables of `draws` at `places`: moments, quantiles, split R-hat, and an error bar with each chain as one
/// batch. A chain must have 4 draws or more.
Entry summarise_briefly(const Draws& draws, const std::vector<size_t>& places, int threads);

}  // namespace myriad::detail
