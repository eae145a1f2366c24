#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace myriad {

enum class BackendKind : uint8_t { kAuto, kCuda, kCpu };

/// A GPU, or the CPU with one of its instruction sets.
struct Device {
  BackendKind backend = BackendKind::kCpu;
  int index = 0;     ///< the value for `--device`
  std::string name;  ///< the GPU's model, or avx512, avx2, baseline
  int threads = 0;   ///< CPU threads, or the GPU's multiprocessors
  uint64_t memory = 0;
  int capability = 0;  ///< a GPU's compute capability, as 86 for 8.6
  std::string driver;  ///< the CUDA versions of a GPU's driver and of this build
};

struct DeviceList {
  std::vector<Device> devices;  ///< best first
  std::string why_no_gpu;       ///< empty if there is one
  bool gpu_unusable = false;    ///< there is one, but it or its driver will not serve
};

/// What this build can use on this machine. A GPU that fails is left out, with the reason.
DeviceList list_devices();

/// The list as `myriad devices` prints it, with and without --json.
std::string to_json(const DeviceList& list);
std::string to_table(const DeviceList& list);

}  // namespace myriad
