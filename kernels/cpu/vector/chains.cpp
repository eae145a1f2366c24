// The samplers, compiled once for all models.
#include "kernels/cpu/vector_kernels.hpp"
#include "myriad/detail/samplers/run_chain.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {
namespace {

template <class Kernel, class T>
MYRIAD_OUTLINE void run(Kernel kernel, const PackTask& task) {
  const ChainLaunch launch = *task.launch;  // no store or call below can change a copy
  const Pack<T> pack(launch, task.chain, task.draws);
  const auto& target = *static_cast<const Target<T>*>(task.target);
  if (std::is_same_v<Kernel, WalkKernel> && launch.traced.slots == 0 && target.walk(task.model, pack)) return;
  const Workspace<T, kArraysOf<Kernel>> work(static_cast<Lanes<T>*>(task.work));
  run_chain(kernel, Chain<Kernel, T, Target<T>, 0>{pack, target, task.model, work});
}

}  // namespace

void advance_pack(const PackTask& task) {
  std::visit(
      [&]<class Kernel>(const Kernel& kernel) {
        task.single ? run<Kernel, float>(kernel, task) : run<Kernel, double>(kernel, task);
      },
      task.launch->kernel);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
