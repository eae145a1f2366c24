// What follows exactly from a stochastic matrix.
#pragma once

#include "myriad/result.hpp"

namespace myriad::detail {

using Rows = FiniteChainAnalysis::Rows;

std::vector<ClosedClass> closed_classes(const Rows& matrix);
Rows matrix_power(const Rows& matrix, int64_t steps);
/// The law a step after `law`.
std::vector<double> propagate(const std::vector<double>& law, const Rows& matrix);
/// The long-run share of visits to each state, from a start drawn from `initial`.
std::vector<double> long_run_law(const FiniteChainAnalysis& chain, const std::vector<double>& initial);

}  // namespace myriad::detail
