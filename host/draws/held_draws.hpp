// The figures that a run streams, for draws that are all in memory.
#pragma once

#include "host/summary/verdict.hpp"

namespace myriad::detail {

RecorderShape shape_for(const Draws& draws, const SummarySettings& settings);

/// With its warnings, and without the figures of `summarise_draws`.
Entry summarise_held_draws(Backend& backend, const Draws& draws, const std::vector<VariableInfo>& variables,
                           const SummarySettings& settings);

}  // namespace myriad::detail
