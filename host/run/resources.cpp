#include "host/run/resources.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/base/validate.hpp"
#include "host/ranks/team.hpp"
#include "kernels/cpu/parallel.hpp"
#include "myriad/errors.hpp"

namespace myriad {

DeviceList list_devices() {
  DeviceList list = detail::cuda_devices();
  for (Device& device : detail::cpu_devices()) list.devices.push_back(std::move(device));
  return list;
}

namespace detail {
namespace {

constexpr int kMaxThreads = 4096;

void require_listed(const std::vector<Device>& devices, int index, const char* kind) {
  require(std::ranges::count(devices, index, &Device::index) == 1,
          fmt::format("there is no {} device {}; `myriad devices` lists them", kind, index));
}

/// The largest value that fits, or 0.
int64_t largest_fitting(const MemoryDemand& demand, double limit) {
  int64_t fits = 0;
  for (int64_t fails = demand.wanted; fails - fits > 1;) {
    const int64_t middle = fits + (fails - fits) / 2;
    (demand.bytes(middle) <= limit ? fits : fails) = middle;
  }
  return fits;
}

}  // namespace

std::unique_ptr<Backend> open_backend(const Resources& resources) {
  require_range("`threads`", resources.threads, 0, kMaxThreads);
  if (resources.backend != BackendKind::kCpu) {
    const bool insist = resources.backend == BackendKind::kCuda;
    try {
      const DeviceList gpus = cuda_devices();
      require(!insist || !gpus.devices.empty(), "`backend` cuda: " + gpus.why_no_gpu);
      if (!gpus.devices.empty()) {
        require_listed(gpus.devices, resources.device, "CUDA");
        // The ranks on a host take its GPUs in turn, from the one asked for.
        const size_t first = std::ranges::find(gpus.devices, resources.device, &Device::index) - gpus.devices.begin();
        return make_cuda_backend(gpus.devices[(first + Team::rank_on_host()) % gpus.devices.size()].index);
      }
    } catch (const RunError&) {
      if (insist) throw;
    }
  }
  require_listed(cpu_devices(), resources.device, "CPU");
  return make_cpu_backend(resources.device,
                          resources.threads > 0 ? resources.threads : default_threads(Team::ranks_on_host()));
}

void require_memory(const Backend& backend, const Resources& resources, const std::vector<MemoryDemand>& demands) {
  const Device device = backend.device();
  const bool gpu = device.backend == BackendKind::kCuda;
  const int sharers = gpu ? 1 : Team::ranks_on_host();
  const uint64_t available = device.memory / sharers;
  const bool capped = resources.max_memory && *resources.max_memory < available;
  const auto limit = static_cast<double>(capped ? *resources.max_memory : available);
  const double needed = demands.front().bytes(demands.front().wanted);
  if (needed <= limit) return;
  std::string holder = gpu ? "the GPU" : "this machine";
  if (sharers > 1) holder = fmt::format("each of the {} ranks on this machine", sharers);
  std::string message = fmt::format("this run needs {} of memory, but {} {}", format_bytes(needed),
                                    capped ? "`max_memory` is" : holder + " has only", format_bytes(limit));
  for (const MemoryDemand& demand : demands) {
    if (const int64_t fits = largest_fitting(demand, limit); fits > 0) {
      message += fmt::format("; {} would fit", demand.describe(fits));
      break;
    }
  }
  throw InputError(message);
}

}  // namespace detail
}  // namespace myriad
