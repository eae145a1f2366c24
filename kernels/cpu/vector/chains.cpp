// The samplers, compiled once for all models.
#include "kernels/cpu/vector_kernels.hpp"
#include "myriad/detail/samplers/program_target.hpp"
#include "myriad/detail/samplers/run_chain.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {
namespace {

template <class Kernel, class T>
MYRIAD_OUTLINE void run(Kernel kernel, const PackTask& task) {
  const ChainLaunch launch = *task.launch;  // no store or call below can change a copy
  const Pack<T> pack(launch, task.chain, task.draws);
  const Workspace<T, kArraysOf<Kernel>> work(static_cast<Lanes<T>*>(task.work));
  const ProgramTarget<T> programs(launch.programs, work.beyond(launch.rows.dimension, launch.programs.slots), {});
  const Target<T>& target = task.target == nullptr ? programs : *static_cast<const Target<T>*>(task.target);
  if (std::is_same_v<Kernel, WalkKernel> && target.walk(task.model, pack)) return;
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

void run_on_slots(const ProgramView& program, double* slots, const Address& at, const uint32_t* chains) {
  const StreamPosition random{Bits::read(chains), at};
  run_program<double>(program, {reinterpret_cast<Lanes<double>*>(slots), INT32_MAX, 1}, {}, &random);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
