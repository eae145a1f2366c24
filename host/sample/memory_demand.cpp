#include "host/sample/memory_demand.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/base/cancellation.hpp"

namespace myriad::detail {
namespace {

std::vector<AnyKernel> kernels_of(const SamplingTask& task) {
  std::vector<AnyKernel> kernels{StartKernel{}};
  for (const Phase phase : {Phase::kFit, Phase::kSettle}) {
    ChainLaunch launch{};
    task.method.tuner->configure(launch, phase);
    kernels.push_back(launch.kernel);
  }
  if (task.rows.has_free) kernels.emplace_back(EvidenceKernel{});
  return kernels;
}

double bytes_for(const SamplePlan& plan, int64_t chains) {
  constexpr double kWidestPack = 32;
  const SamplingTask& task = plan.task;
  const Evaluation& evaluation = plan.evaluation;
  const Team team = Team::world();
  int arrays = 0;
  for (const AnyKernel& kernel : kernels_of(task)) arrays = std::max(arrays, arrays_of(kernel));
  const RecorderShape shape = plan.recorder_shape(chains);
  const auto own = static_cast<double>(round_up(divide_up(chains, team.size()), kChainTile));
  const auto stored = static_cast<double>(
      task.rows.count() + (task.holds_draws(plan.device.backend, evaluation) ? shape.chunk * task.draw_rows() : 0));
  // The CPU works on a pack in each thread, and a GPU on all chains, or on as many as it has thread groups.
  const bool gpu = plan.device.backend == BackendKind::kCuda;
  const double at_work = gpu ? own : std::min(own, kWidestPack * plan.device.threads);
  const bool in_registers = gpu && task.model.shape().fixed_size > 0 && !evaluation.by_programs();
  const auto work =
      static_cast<double>((in_registers ? 0 : int64_t{task.rows.dimension} * arrays) + evaluation.room_words());
  const auto with_slots = static_cast<double>(evaluation.shape().workspaces(static_cast<int64_t>(at_work)));
  return shape.bytes(team) + evaluation.bytes() +
         sizeof(double) * (stored * own + work * at_work + evaluation.shape().slots * with_slots);
}

/// What a GPU's driver will set aside for the largest stack among the kernels.
double stack_bytes(Backend& backend, const SamplePlan& plan) {
  const Untimed while_compiling;
  const PlacedModel model = plan.evaluation.place_kernels(backend);
  uint64_t most = 0;
  for (const AnyKernel& kernel : kernels_of(plan.task))
    most = std::max(most, backend.stack_bytes(model.program, {kernel}, plan.settings.max_memory.value_or(UINT64_MAX)));
  return static_cast<double>(most);
}

}  // namespace

void require_room(Backend& backend, const SamplePlan& plan) {
  const auto require_beside = [&](double stacks) {
    require_memory(backend, plan.settings,
                   {{plan.run.chains, [&](int64_t chains) { return stacks + bytes_for(plan, chains); },
                     [](int64_t chains) { return fmt::format("`chains` {}", chains); }}});
  };
  require_beside(0);
  if (plan.device.backend == BackendKind::kCuda) require_beside(stack_bytes(backend, plan));
}

}  // namespace myriad::detail
