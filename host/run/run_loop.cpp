#include "host/run/run_loop.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "host/files/draw_spool.hpp"
#include "host/summary/summarise.hpp"
#include "host/summary/verdict.hpp"

namespace myriad::detail {

int64_t choose_chunk(const RunSettings& settings, const Plan& plan, BackendKind backend, double cost, double bytes) {
  if (settings.chunk_size) return *settings.chunk_size;
  const bool gpu = backend == BackendKind::kCuda;
  const auto chains = static_cast<double>(round_up(plan.chains, kChainTile));
  const double by_work = (gpu ? 0x1p35 : 0x1p29) / (cost * static_cast<double>(plan.chains * plan.thin));
  const double by_memory = (gpu ? 0x1p28 : 0x1p24) / (bytes * chains);
  return std::min(plan.draws(), static_cast<int64_t>(std::clamp(std::min(by_work, by_memory), 1.0, 1024.0)));
}

RunLoop::RunLoop(Backend& backend, const RunSettings& settings, const Plan& plan, double updates_per_step,
                 size_t stages)
    : backend_(backend),
      settings_(settings),
      plan_(plan),
      updates_per_step_(updates_per_step * static_cast<double>(plan.chains)),
      planned_updates_(updates_per_step_ * static_cast<double>(plan.warmup + plan.draws() * plan.thin) *
                       static_cast<double>(stages)) {}

void RunLoop::count_steps(int64_t steps, bool warming_up) {
  backend_.keep_pace();
  updates_ += updates_per_step_ * static_cast<double>(steps);
  if (!settings_.on_progress) return;
  const std::chrono::duration<double> elapsed = Clock::now() - started_;
  const double fraction = std::min(1.0, updates_ / planned_updates_);
  settings_.on_progress({fraction, elapsed.count(), elapsed.count() * (1 / fraction - 1), updates_, warming_up});
}

void RunLoop::run(Simulation& simulation, const Stage& stage, Result& result) {
  const Clock::time_point began = Clock::now();
  Recorder recorder(backend_, stage.shape);
  std::optional<DrawSpool> spool;
  if (!stage.draws_file.empty()) spool.emplace(stage.draws_file, plan_.chains, visible_names(stage.variables));

  simulation.start();
  int64_t warmup = 0;
  while (const int64_t steps = simulation.warm_up(warmup, stage.shape.chunk * plan_.thin)) {
    warmup += steps;
    count_steps(steps, true);
  }
  while (recorder.draws() < plan_.draws()) {
    const Window window{recorder.draws(), std::min(stage.shape.chunk, plan_.draws() - recorder.draws())};
    simulation.sample(warmup + window.first * plan_.thin, window, recorder.recording());
    recorder.advance(window.count);
    if (spool) spool->append(simulation.latest_draws(window.count), window.count, recorder.recording().sums.stride);
    count_steps(window.count * plan_.thin, false);
  }

  const Summary summary = summarise(recorder, stage.variables, plan_.summary, plan_.thin);
  Entry entry = make_entry(summary, warmup / plan_.thin);
  entry.state_hash = fmt::format("{:016x}", simulation.state_hash());
  simulation.complete(entry, recorder);
  drop_hidden(entry, stage.variables);
  result.entries.push_back(std::move(entry));
  result.seconds += std::chrono::duration<double>(Clock::now() - began).count();
  result.updates = updates_;
  if (spool) spool->finish();
}

}  // namespace myriad::detail
