// The samplers, compiled once for all models.
#include "kernels/cpu/vector_kernels.hpp"
#include "myriad/detail/samplers/run_chain.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {
namespace {

template <ChainKernel Kernel, class T, int Size = 0>
MYRIAD_OUTLINE void run(const PackTask& task) {
  const ChainLaunch launch = *task.launch;  // no store or call below can change a copy
  const Pack<T> pack(launch, task.chain, task.draws);
  const auto& target = *static_cast<const Target<T>*>(task.target);
  run_chain<Kernel>(
      Chain<T, Target<T>, Size>{pack, target, task.model, Workspace<T>(static_cast<Lanes<T>*>(task.work))});
}

template <class T>
void run_any(const PackTask& task) {
  using enum ChainKernel;
  switch (task.launch->kernel) {
    case kStart:
      return run<kStart, T>(task);
    // With one parameter, the loops over it would cost as much as the step.
    case kWalk:
      return task.launch->rows.dimension == 1 ? run<kWalk, T, 1>(task) : run<kWalk, T>(task);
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
