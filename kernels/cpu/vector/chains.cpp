// The samplers, compiled once for all models.
#include "kernels/cpu/vector_kernels.hpp"
#include "myriad/detail/samplers/run_chain.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {
namespace {

template <ChainKernel Kernel, class T>
MYRIAD_OUTLINE void run(const PackTask& task) {
  const ChainLaunch launch = *task.launch;  // no store or call below can change a copy
  const Pack<T> pack(launch, task.chain, task.draws);
  const auto& target = *static_cast<const Target<T>*>(task.target);
  if (Kernel == ChainKernel::kWalk && target.walk(task.model, pack)) return;
  run_chain<Kernel>(Chain<T, Target<T>, 0>{pack, target, task.model, Workspace<T>(static_cast<Lanes<T>*>(task.work))});
}

template <class T>
void run_any(const PackTask& task) {
  using enum ChainKernel;
  switch (task.launch->kernel) {
    case kStart:
      return run<kStart, T>(task);
    case kWalk:
      return run<kWalk, T>(task);
    case kHastings:
      return run<kHastings, T>(task);
    case kHamiltonian:
      return run<kHamiltonian, T>(task);
    case kGibbs:
      return run<kGibbs, T>(task);
    case kEvidence:
      return run<kEvidence, T>(task);
  }
}

}  // namespace

void advance_pack(const PackTask& task) { task.single ? run_any<float>(task) : run_any<double>(task); }

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
