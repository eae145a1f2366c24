#pragma once

#include "myriad/ising.hpp"

namespace myriad::detail {

class Checkpoint;

/// From the start, or from where `resumed` stopped.
Result run_ising(IsingSettings settings, Checkpoint* resumed);

}  // namespace myriad::detail
