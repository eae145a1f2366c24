// Whether states travelled the ladder freely, and a better ladder if they did not.
#pragma once

#include <span>

#include "host/ising/ladders/tempering.hpp"

namespace myriad::detail {

/// Whether some pair of temperatures hardly ever swaps.
bool has_gap(const Traffic& traffic);
/// Whether some sample's ladders made too few.
bool lacks_round_trips(const Traffic& traffic);

/// `entries` are the ladder's, with draws. States lose their past above the temperature of `mixing_beta`.
void judge_ladder(std::span<Entry> entries, const Traffic& traffic, double mixing_beta);

}  // namespace myriad::detail
