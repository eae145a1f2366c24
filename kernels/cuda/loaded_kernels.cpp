// The kernels of a model that was compiled at run time.
#include "kernels/cuda/launches.hpp"

namespace myriad::detail {

std::shared_ptr<const ModelCode> load_cuda_model(const std::string& binary, bool single) {
  // The driver may read it as late as the first launch.
  const auto held = std::make_shared<std::string>(binary);
  cudaLibrary_t library = nullptr;
  cuda::check(cudaLibraryLoadData(&library, held->data(), nullptr, nullptr, 0, nullptr, nullptr, 0),
              "loading the model");
  const std::shared_ptr<ModelCode> code(new ModelCode{}, [library, held](const ModelCode* unused) {
    delete unused;
    cudaLibraryUnload(library);
  });
#define MYRIAD_NAME_OF(Kernel, unused) "myriad_" #Kernel,
  constexpr const char* kNames[] = {MYRIAD_FOR_EACH_KERNEL(MYRIAD_NAME_OF, )};
#undef MYRIAD_NAME_OF
  for (size_t i = 0; i < kChainKernels; ++i) {
    cudaKernel_t kernel = nullptr;
    cuda::check(cudaLibraryGetKernel(&kernel, library, kNames[i]), "finding the model's kernels");
    code->kernels[single ? 1 : 0][i] = kernel;
  }
  return code;
}

}  // namespace myriad::detail
