#pragma once

#include <span>

namespace myriad::detail {

/// R's default quantile, of values in rising order.
double sorted_quantile(std::span<const double> sorted, double probability);

}  // namespace myriad::detail
