#include "kernels/cpu/chain_schedule.hpp"

#include <algorithm>

namespace myriad::detail {
namespace {

constexpr int64_t kCachedValues = 2048;
/// Fewer would not repay loading the chains' state.
constexpr int64_t kFewestDraws = 8;

}  // namespace

ChainSchedule::ChainSchedule(const VectorKernels& kernels, const ChainProgram& program, const ChainLaunch& launch,
                             const DrawPipeline* pipeline)
    : kernels_(kernels), program_(program), launch_(launch), pipeline_(pipeline) {
  if (pipeline == nullptr) return;
  draw_values_ = int64_t{pipeline->recording.rows()} * kernels.pack_lanes;
  // A Hamiltonian launch begins with a gradient of its own.
  const int64_t fewest = std::holds_alternative<HamiltonianKernel>(launch.kernel) ? 4 * kFewestDraws : kFewestDraws;
  draws_at_once_ = std::max(fewest, kCachedValues / draw_values_);
}

int64_t ChainSchedule::work_bytes() const {
  const bool weighs = pipeline_ != nullptr && pipeline_->evidence != nullptr;
  return std::max(launch_.work_rows(), weighs ? pipeline_->evidence->work_rows() : 0) * kernels_.pack_lanes * 8;
}

int64_t ChainSchedule::scratch_bytes() const { return work_bytes() + draws_at_once_ * draw_values_ * 8; }

void ChainSchedule::run(int64_t pack, std::byte* scratch) const {
  const int lanes = kernels_.pack_lanes;
  const void* target = program_.code == nullptr ? nullptr : program_.code->targets[program_.single ? 1 : 0];
  PackTask task{&launch_, pack * lanes, target, program_.model, program_.single, scratch, {}};
  if (pipeline_ == nullptr) return kernels_.advance_pack(task);

  const Window& window = pipeline_->window;
  for (int64_t done = 0; done < window.count; done += draws_at_once_) {
    const int64_t count = std::min(draws_at_once_, window.count - done);
    task.draws = {reinterpret_cast<double*>(scratch + work_bytes()), draw_values_, lanes};
    if (const DrawBlock<double>& all = launch_.draws; all.values != nullptr) {
      task.draws = {all.values + done * all.draw_stride + task.chain, all.draw_stride, all.variable_stride};
    }
    for (const ChainLaunch* whole : {&launch_, pipeline_->evidence}) {
      if (whole == nullptr) continue;
      ChainLaunch part = *whole;
      part.first_step += done * part.thin;
      part.steps = count * part.thin;
      PackTask part_task = task;
      part_task.launch = &part;
      kernels_.advance_pack(part_task);
    }
    if (pipeline_->complete) {
      pipeline_->complete({task.draws, launch_.first_chain + task.chain,
                           std::min<int64_t>(lanes, launch_.chains - task.chain),
                           launch_.first_step + (done + 1) * launch_.thin - 1, launch_.thin, count});
    }
    const Indication indication{pipeline_->comparisons, pipeline_->comparison_count, task.draws, count, lanes};
    for (int64_t i = 0; i < indication.count(); ++i) indication(i);
    kernels_.record_doubles(pipeline_->recording, task.chain, task.draws, {window.first + done, count}, window.first);
  }
}

}  // namespace myriad::detail
