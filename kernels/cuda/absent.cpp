// Stands in for the CUDA back end in a build without the toolkit.
#include "kernels/backend.hpp"
#include "myriad/errors.hpp"

namespace myriad::detail {

DeviceList cuda_devices() {
  return {{}, "this build has no CUDA back end (./run found no GPU, nvcc was not found, or MYRIAD_CUDA is off)"};
}

std::unique_ptr<Backend> make_cuda_backend(int, const Notice&) { throw InputError(cuda_devices().why_no_gpu); }

std::shared_ptr<const ModelCode> load_cuda_model(const std::string&, bool) {
  throw InputError(cuda_devices().why_no_gpu);
}

}  // namespace myriad::detail
