// What a glass or a tempering run adds to the plan of a lattice run.
#pragma once

#include "host/ising/ladders/ladder_shape.hpp"
#include "host/run/plan.hpp"
#include "host/summary/verdict.hpp"

namespace myriad::detail {

/// Throws an InputError for the settings of glasses and tempering that cannot be run, or that lack their mate.
void validate_ladders(const IsingSettings& settings);

/// Its chains are those of all samples.
Plan plan_ladders(const IsingSettings& settings);
Remedies ladder_remedies(const IsingSettings& settings);

/// Of the spins, bonds and swaps at all temperatures.
double ladder_bytes(const IsingSettings& settings, const LadderShape& shape);

}  // namespace myriad::detail
