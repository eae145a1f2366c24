#pragma once

#include "host/model/fields.hpp"
#include "myriad/detail/binding/model_code.hpp"

namespace myriad::detail {

/// The user's starts as [start][parameter], NaN where a value is left to the default. Notes what it passes over.
std::vector<double> tabulate_starts(const std::vector<DataMap>& starts, const ModelShape& shape,
                                    std::vector<Warning>& notes);

}  // namespace myriad::detail
