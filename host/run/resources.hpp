// Choosing a back end, and refusing a run that its memory cannot hold.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "kernels/backend.hpp"
#include "myriad/settings.hpp"

namespace myriad::detail {

std::unique_ptr<Backend> open_backend(const Resources& resources);

/// Something that the user can reduce, and the memory needed for each value of it.
struct MemoryDemand {
  int64_t wanted;
  std::function<double(int64_t)> bytes;
  std::function<std::string(int64_t)> describe;
};

/// Throws if the first demand does not fit, naming the first that can be made to.
void require_memory(const Backend& backend, const Resources& resources, const std::vector<MemoryDemand>& demands);

}  // namespace myriad::detail
