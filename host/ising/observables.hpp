// What every kind of lattice run records and derives.
#pragma once

#include "host/summary/jackknife.hpp"
#include "myriad/ising.hpp"

namespace myriad::detail {

std::vector<VariableInfo> ising_variables(const IsingSettings& settings, bool overlap = false);

/// Gives every member the sums of all members' first `count` tallies.
void gather_tallies(const Team& team, Buffer<Tally>& tallies, int64_t count);

/// 1 - <x^4> / 3 <x^2>^2, from the draws of x^2.
inline double binder_cumulant(const MeanAndVariance& square) {
  return 1 - (1 + square.variance / (square.mean * square.mean)) / 3;
}

/// The specific heat, susceptibility and Binder cumulant. `squared_magnetization` is that variable's index.
std::vector<Derived> response_figures(const Recorder& recorder, const Entry& entry, int64_t sites,
                                      int squared_magnetization);

}  // namespace myriad::detail
