// The kernels of a model that was compiled at run time.
#include <string_view>

#include "kernels/cuda/launches.hpp"

namespace myriad::detail {

std::shared_ptr<const ModelCode> load_cuda_model(const std::string& ptx, bool single) {
  cudaLibrary_t library = nullptr;
  cuda::check(cudaLibraryLoadData(&library, ptx.c_str(), nullptr, nullptr, 0, nullptr, nullptr, 0),
              "loading the model");
  const std::shared_ptr<ModelCode> code(new ModelCode{}, [library](const ModelCode* unused) {
    delete unused;
    cudaLibraryUnload(library);
  });
  // The mangled name of each instance of advance_chains spells its ChainKernel as a digit.
  constexpr std::string_view kEntry = ".entry ";
  constexpr std::string_view kKind = "ChainKernelE";
  for (size_t at = ptx.find(kEntry); at != std::string::npos; at = ptx.find(kEntry, at)) {
    at += kEntry.size();
    const std::string name = ptx.substr(at, ptx.find('(', at) - at);
    const size_t kind = name.find(kKind);
    if (kind == std::string::npos) continue;
    cudaKernel_t kernel = nullptr;
    cuda::check(cudaLibraryGetKernel(&kernel, library, name.c_str()), "finding the model's kernels");
    code->kernels[single ? 1 : 0][name[kind + kKind.size()] - '0'] = kernel;
  }
  return code;
}

}  // namespace myriad::detail
