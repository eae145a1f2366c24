#pragma once

#include "kernels/backend.hpp"

namespace myriad::detail {

void sort_on_host(const Sorting& sorting);

}  // namespace myriad::detail
