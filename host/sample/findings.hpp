#pragma once

#include "host/base/warning_code.hpp"
#include "host/chains/method.hpp"

namespace myriad::detail {

/// Acceptance rates, divergences and NaN densities from the chains' counters, and the warnings that they call for.
void add_counts(Entry& entry, const Chains& chains, const Method& method, const ModelShape& shape);

/// What helps chains that are slow or apart.
Remedies remedies_for(const Method& method);

/// Messages read "finding; advice". Gives `advice` to those with one of these codes, once a better cause is known.
void replace_advice(Entry& entry, std::initializer_list<WarningCode> which, const std::string& advice);

/// Adds the E-BFMI of Hamiltonian chains, and a warning if it is low.
void judge_energy(Entry& entry, const Draws& records, int dimension);

}  // namespace myriad::detail
