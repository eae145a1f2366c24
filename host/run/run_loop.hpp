// The loop that lattices and models share: warm up, then sample a chunk at a time, saving and stopping between chunks.
#pragma once

#include <chrono>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/base/stop_reason.hpp"
#include "host/files/draw_spool.hpp"
#include "host/run/checkpoint.hpp"
#include "host/run/finished_stages.hpp"
#include "host/run/pace.hpp"
#include "host/run/plan.hpp"
#include "host/summary/verdict.hpp"
#include "myriad/result.hpp"

namespace myriad::detail {

/// Chains on a back end that advance together. They yield one entry of the result or several, which `index` counts.
class Simulation {
 public:
  Simulation() = default;
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  virtual ~Simulation() = default;

  virtual void start() = 0;
  /// Takes at most `limit` steps after the `done` so far, and returns how many; 0 once warm-up is over.
  virtual int64_t warm_up(int64_t done, int64_t limit) = 0;
  /// Takes some steps toward a draw that is too many steps away for one launch.
  virtual void skip(int64_t first_step, int64_t steps) = 0;
  /// Makes and records the draws of `window`, from step `first_step` on, `thin` steps apart. Each entry has its
  /// recording.
  virtual void sample(int64_t first_step, int64_t thin, Window window, std::span<const Recording> recordings) = 0;
  /// The latest chunk of all chains as [draw][variable][padded chain]; only called when draws go to a file or a sink.
  virtual std::vector<double> latest_draws(size_t index, int64_t count) = 0;
  virtual uint64_t state_hash(size_t index) = 0;
  /// Adds what is particular to these chains to an entry, which may have no draws.
  virtual void complete(size_t index, Entry& entry, const Recorder& recorder, const Draws& kept) = 0;
  /// The same for what may take long, and so calls `stop_if_asked`. The entry has draws.
  virtual void examine(Entry& /*entry*/, const Recorder& /*recorder*/, const Draws& /*kept*/) {}
  /// The last word on an entry that has draws, which may be as slow. It calls nothing collective.
  virtual void finish(Entry& /*entry*/, const Draws& /*kept*/, const Draws& /*records*/) {}
  /// Corrects a summary of chains that are not all alike and independent.
  virtual void revise(size_t /*index*/, Summary& /*summary*/, const Recorder& /*recorder*/) {}
  /// What a stopping rule must know beside the entries' figures.
  enum class Outlook : uint8_t { kReady, kNeedsMoreDraws, kHopeless };
  virtual Outlook outlook() { return Outlook::kReady; }
  /// Whether every step since warm-up has been refused.
  virtual bool cannot_move() { return false; }

  /// What a checkpoint holds. Loading the arrays and then calling `serialize` takes the place of `start`.
  virtual std::vector<StoredArray> arrays() = 0;
  virtual void serialize(const Archive& archive) = 0;
};

/// Files of a stage's draws that also say how they were made. Every member calls each function.
class DrawWriter {
 public:
  DrawWriter() = default;
  DrawWriter(const DrawWriter&) = delete;
  DrawWriter& operator=(const DrawWriter&) = delete;
  virtual ~DrawWriter() = default;

  /// Goes on after the first `draws` of an earlier run.
  virtual void open(int64_t draws) = 0;
  /// `seconds` count from the start of the run, through any checkpoints.
  virtual void end_warm_up(double seconds) = 0;
  /// `values` is [draw][variable][stride]: the shown variables, then any of the sampler's records.
  virtual void append(const std::vector<double>& values, int64_t draws, int64_t stride) = 0;
  /// Puts the draws so far on disk, and adds to a checkpoint what it needs to go on.
  virtual void save(const Archive& archive) = 0;
  virtual void finish(Entry& entry, double seconds, bool interrupted) = 0;
};

/// How to make the entries of one simulation.
struct Stage {
  RecorderShape shape;
  std::vector<VariableInfo> variables;
  std::vector<std::string> draws_files;  ///< one for each entry, empty where none is wanted
  bool shared_recorder = false;          ///< each member records its own chains, not all of them
  bool warmup_matters = true;            ///< false for independent draws
  Remedies remedies;
  double weight = 1;  ///< its updates in a step, over the mean of all stages
  int64_t brief_steps =
      1;  ///< that surely make a short launch, where a step's cost is known; the clock tells if more do
  std::vector<int> shown{};      ///< the variables that a file or a sink takes; empty for all that are not hidden
  DrawWriter* writer = nullptr;  ///< for a stage of one entry
};

std::vector<std::string> shown_names(const Stage& stage);

/// What a run is made from.
struct RunContext {
  Backend& backend;
  Team team;
  const RunSettings& settings;
  const Plan& plan;
  Record identity;  ///< the command and its settings, for checkpoints
  Checkpoint* resumed = nullptr;
};

/// For work between collective calls: whether any member is interrupted, or past the call's time limit and its grace.
[[nodiscard]] bool must_stop(const Team& team);
/// The same, but then all members throw as `stop_if_asked` does.
void stop_together(const Team& team, const std::string& activity);

class RunLoop {
 public:
  /// The run has `stages` stages, each of which adds up to `entries_per_stage` entries to `result`. A step of one chain
  /// of one entry counts as `updates_per_step`.
  RunLoop(const RunContext& context, double updates_per_step, size_t stages, Result& result,
          size_t entries_per_stage = 1);

  /// Runs the next stage. A rule ends it once all its entries meet the rule.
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
    int64_t skipped = 0;  ///< steps toward the next draw

    void serialize(const Archive& archive);
  };

  /// Where one entry's draws go.
  struct Track {
    Track(Backend& backend, const RecorderShape& shape, const Team& team) : recorder(backend, shape, team) {}

    Recorder recorder;
    std::optional<DrawSpool> spool;
  };

  [[nodiscard]] size_t stages_done() const { return result_.entries.size() / entries_per_stage_; }
  [[nodiscard]] bool saving() const { return !context_.settings.checkpoint_file.empty(); }

  [[nodiscard]] double seconds_so_far() const { return result_.seconds + elapsed() - timed_until_; }

  void serialize_result(const Archive& archive);
  void take_up(Checkpoint& resumed);
  void begin(Simulation& simulation, const Stage& stage);
  /// One chunk. Returns why the stage must end, if it must.
  std::optional<StopReason> advance(Simulation& simulation, const Stage& stage);
  std::optional<StopReason> attend(Simulation& simulation, int64_t steps);
  [[nodiscard]] std::optional<StopReason> rule_met_by_all(Simulation& simulation, const Stage& stage) const;
  void restart_pace();
  /// Returns the steps taken.
  int64_t sample_chunk(Simulation& simulation, const Stage& stage);
  void finish_entry(Simulation& simulation, const Stage& stage, size_t index, StopReason reason);
  /// False if `work` was stopped, since it kept a run waiting that is to stop. Members must finish `collective` work.
  bool finishes_in_time(const std::function<void()>& work, bool collective);
  void report_progress() const;
  /// Adds the current stage to a record, once its draws so far are on disk.
  Record with_stage(Record record, Simulation& simulation);
  void save(Simulation& simulation);
  [[nodiscard]] Entry assess(Simulation& simulation, const Stage& stage, size_t index) const;
  [[nodiscard]] std::vector<StoredArray> arrays(Simulation& simulation);
  [[nodiscard]] double elapsed() const { return std::chrono::duration<double>(Clock::now() - started_).count(); }

  const RunContext& context_;
  const Plan& plan_;
  Result& result_;
  double updates_per_step_;
  size_t stages_, entries_per_stage_;
  Checkpoint* resumed_;
  Position position_;
  Pace pace_;
  int64_t steps_before_ = 0;  ///< of the launch before the last, if that says anything of the next
  std::optional<FileLock> lock_;
  std::optional<FinishedStages> finished_;
  std::deque<Track> tracks_;      ///< of the current stage
  DrawWriter* writer_ = nullptr;  ///< likewise
  Clock::time_point started_ = Clock::now();
  double time_limit_;  ///< what is left of the call's at `started_`
  double updates_before_ = 0, timed_until_ = 0, saved_at_ = 0, attended_at_ = 0, deadline_ = 0;
  bool interrupted_ = false, out_of_time_ = false;
  bool summary_interrupted_ = false;  ///< the draws are whole, but not their figures
  bool must_save_at_start_ = false;   ///< no checkpoint says yet what this run is to do
};

/// The recorder for a plan. `cost` is per step and chain, in spin updates; `bytes` is what a draw of one chain takes in
/// a buffer. A chunk is enough work to hide the host's share, within a bounded buffer.
RecorderShape plan_recorder(const RunSettings& settings, const Plan& plan, BackendKind backend, double cost,
                            double bytes);

}  // namespace myriad::detail
