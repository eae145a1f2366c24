// The GPUs that the driver offers.
#include "kernels/cuda/launches.hpp"

namespace myriad::detail {
namespace {

/// The oldest architecture that the kernels are built for: compute capability 7.5.
constexpr int kOldestCapability = 75;

std::string version_text(int version) {
  return std::to_string(version / 1000) + "." + std::to_string(version % 1000 / 10);
}

/// 0 where there is no driver.
int driver_version() {
  int version = 0;
  cudaDriverGetVersion(&version);
  return version;
}

}  // namespace

Device cuda::describe_device(int index) {
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, index), "reading the device's properties");
  return {BackendKind::kCuda,
          index,
          properties.name,
          properties.multiProcessorCount,
          properties.totalGlobalMem,
          10 * properties.major + properties.minor,
          "driver for CUDA " + version_text(driver_version()) + ", built with " + version_text(CUDART_VERSION)};
}

DeviceList cuda_devices() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaErrorInsufficientDriver) {
    return {{},
            "no NVIDIA driver is installed, or it is too old for CUDA " + std::to_string(CUDART_VERSION / 1000),
            driver_version() > 0};
  }
  if (status != cudaSuccess)
    return {{}, cudaGetErrorString(status), status != cudaErrorNoDevice && driver_version() > 0};
  DeviceList list{{}, "no CUDA device is visible"};
  for (int index = 0; index < count; ++index) {
    const Device device = cuda::describe_device(index);
    if (device.capability >= kOldestCapability) {
      list.devices.push_back(device);
    } else {
      list.why_no_gpu = device.name + " is older than compute capability 7.5";
    }
  }
  list.gpu_unusable = count > 0 && list.devices.empty();
  if (!list.devices.empty()) list.why_no_gpu.clear();
  return list;
}

}  // namespace myriad::detail
