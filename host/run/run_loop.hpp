// The loop that lattices and models share: warm up, then sample a chunk at a time, saving and stopping between chunks.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/files/draw_spool.hpp"
#include "host/run/checkpoint.hpp"
#include "host/run/finished_stages.hpp"
#include "host/run/plan.hpp"
#include "host/summary/verdict.hpp"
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
  /// The latest chunk of all chains as [draw][variable][padded chain]; only called when draws go to a file.
  virtual std::vector<double> latest_draws(int64_t count) = 0;
  virtual uint64_t state_hash() = 0;
  /// Adds what is particular to these chains to an entry, which may have no draws.
  virtual void complete(Entry& entry, const Recorder& recorder, const Draws& kept) = 0;
  /// Whether every step since warm-up has been refused.
  virtual bool cannot_move() { return false; }

  /// What a checkpoint holds. Loading the arrays and then calling `keep` takes the place of `start`.
  virtual std::vector<StoredArray> arrays() = 0;
  virtual void keep(const Archive& archive) = 0;
};

/// One entry of a result, and how to make it.
struct Stage {
  RecorderShape shape;
  std::vector<VariableInfo> variables;
  std::string draws_file;
  bool shared_recorder = false;  ///< each member records its own chains, not all of them
  bool warmup_matters = true;    ///< false for independent draws
  Remedies remedies;
};

/// What a run is made from.
struct RunContext {
  Backend& backend;
  Team team;
  const RunSettings& settings;
  const Plan& plan;
  Record identity;  ///< the command and its settings, for checkpoints
  Checkpoint* resumed = nullptr;
};

class RunLoop {
 public:
  /// A step of one chain counts as `updates_per_step`; the run has `stages` entries, which it adds to `result`.
  RunLoop(const RunContext& context, double updates_per_step, size_t stages, Result& result);

  /// Runs the next stage.
  void run(Simulation& simulation, const Stage& stage);
  [[nodiscard]] bool interrupted() const { return interrupted_; }
  /// Whether the time for the whole run is up. Later stages are then not to be run, but passed to `skip`.
  [[nodiscard]] bool out_of_time() const { return out_of_time_; }
  /// Adds an entry with no draws.
  Entry& skip();

 private:
  using Clock = std::chrono::steady_clock;

  /// How far the current stage has come.
  struct Position {
    int64_t warmup = 0, draws = 0;
    bool warm = false;

    void keep(const Archive& archive);
  };

  void keep_result(const Archive& archive);
  void take_up(Checkpoint& resumed);
  void begin(Simulation& simulation, Recorder& recorder, const Stage& stage);
  /// One chunk. Returns why the stage must end, if it must.
  std::string advance(Simulation& simulation, Recorder& recorder, const Stage& stage);
  std::string attend(Simulation& simulation, Recorder& recorder);
  void report_progress() const;
  /// Adds the current stage to a record, once its draws so far are on disk.
  Record with_stage(Record record, Simulation& simulation);
  void save(Simulation& simulation, Recorder& recorder);
  [[nodiscard]] Entry assess(const Recorder& recorder, const Stage& stage) const;
  [[nodiscard]] std::vector<StoredArray> arrays(Simulation& simulation, Recorder& recorder) const;
  [[nodiscard]] double elapsed() const { return std::chrono::duration<double>(Clock::now() - started_).count(); }

  const RunContext& context_;
  const Plan& plan_;
  Result& result_;
  double updates_per_step_;
  size_t stages_;
  Checkpoint* resumed_;
  Position position_;
  std::optional<FileLock> lock_;
  std::optional<FinishedStages> finished_;
  std::optional<DrawSpool> spool_;
  Clock::time_point started_ = Clock::now();
  double updates_before_ = 0, timed_until_ = 0, saved_at_ = 0, deadline_ = 0;
  bool interrupted_ = false, out_of_time_ = false;
  bool unsaved_aim_;  ///< no checkpoint says yet what this run is to do
};

/// The recorder for a plan. `cost` is per step and chain, in spin updates; `bytes` is what a draw of one chain takes in
/// a buffer. A chunk is enough work to hide the host's share, within a bounded buffer.
RecorderShape plan_recorder(const RunSettings& settings, const Plan& plan, BackendKind backend, double cost,
                            double bytes);

}  // namespace myriad::detail
