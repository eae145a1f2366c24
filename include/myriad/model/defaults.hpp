#pragma once

#include <cstdint>

namespace myriad {

/// A model's own defaults, as `static constexpr Defaults kDefaults{...}`; 0 leaves the sampler's.
struct Defaults {
  int64_t chains = 0, warmup = 0, iterations = 0;
};

}  // namespace myriad
