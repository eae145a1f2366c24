// The sampler, chains and length for a user's model whose command leaves the method and the length open.
#pragma once

#include <optional>

#include "host/model/loaded_model.hpp"

namespace myriad::detail {

struct OpenChoice {
  Sampler sampler;
  int64_t chains, iterations;
  int doublings;
};

/// Empty where the plain default stands. It may try both samplers briefly, from the same `seed` as the run's.
std::optional<OpenChoice> choose_for_open_run(const SampleSettings& settings, const LoadedModel& model,
                                              Backend& backend, uint64_t seed, const std::vector<double>& starts);

}  // namespace myriad::detail
