// The loop that lattices and models share: warm up, then sample a chunk at a time.
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "host/run/plan.hpp"
#include "host/summary/recorder.hpp"
#include "myriad/result.hpp"

namespace myriad::detail {

/// A set of chains on a back end.
class Simulation {
 public:
  Simulation() = default;
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  virtual ~Simulation() = default;

  virtual void start() = 0;
  /// Takes at most `limit` steps after the `done` so far, and returns how many; 0 once warm-up is over.
  virtual int64_t warm_up(int64_t done, int64_t limit) = 0;
  /// Makes and records the draws of `window`, from step `first_step` on.
  virtual void sample(int64_t first_step, Window window, const Recording& recording) = 0;
  /// The latest chunk as [draw][variable][padded chain]; only called when draws go to a file.
  virtual std::vector<double> latest_draws(int64_t count) = 0;
  virtual uint64_t state_hash() = 0;
  /// Adds what is particular to these chains to a summarised entry.
  virtual void complete(Entry& entry, const Recorder& recorder) = 0;
};

/// One entry of a result, and how to make it.
struct Stage {
  RecorderShape shape;
  std::vector<VariableInfo> variables;
  std::string draws_file;
};

class RunLoop {
 public:
  /// A step of one chain counts as `updates_per_step`; the run has `stages` entries of the same length.
  RunLoop(Backend& backend, const RunSettings& settings, const Plan& plan, double updates_per_step, size_t stages);

  /// Runs one stage, and adds its entry, time and work to `result`.
  void run(Simulation& simulation, const Stage& stage, Result& result);

 private:
  using Clock = std::chrono::steady_clock;

  void count_steps(int64_t steps, bool warming_up);

  Backend& backend_;
  const RunSettings& settings_;
  const Plan& plan_;
  double updates_per_step_, planned_updates_;
  double updates_ = 0;
  Clock::time_point started_ = Clock::now();
};

/// Draws to a chunk: enough work to hide the host's share, within a bounded buffer. `cost` is per step and chain, in
/// spin updates; `bytes` is per draw and chain.
int64_t choose_chunk(const RunSettings& settings, const Plan& plan, BackendKind backend, double cost, double bytes);

}  // namespace myriad::detail
