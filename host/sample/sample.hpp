#pragma once

#include "host/run/checkpoint.hpp"
#include "myriad/sample.hpp"

namespace myriad::detail {

/// With a checkpoint, goes on from it.
Result sample(SampleSettings settings, Checkpoint* resumed);

}  // namespace myriad::detail
