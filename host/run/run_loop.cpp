#include "host/run/run_loop.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <limits>

#include "host/draws/figures.hpp"
#include "host/draws/tails.hpp"
#include "host/run/archived_types.hpp"
#include "host/run/stopping.hpp"
#include "host/summary/verdict.hpp"

namespace myriad::detail {
namespace {

constexpr double kDefaultCheckpointSeconds = 600;
/// Of each variable over all stages, for plots.
constexpr int64_t kDrawsInResult = int64_t{1} << 16;

bool has_same_aim(const Plan& plan, const Archive& stored) {
  Plan before = plan;
  stored("steps", before.steps);
  stored("settings/until_ess", before.until_ess);
  stored("settings/until_mcse", before.until_mcse);
  return before.steps == plan.steps && before.until_ess == plan.until_ess && before.until_mcse == plan.until_mcse;
}

}  // namespace

RecorderShape plan_recorder(const RunSettings& settings, const Plan& plan, BackendKind backend, double cost,
                            double bytes) {
  const bool gpu = backend == BackendKind::kCuda;
  const auto chains = static_cast<double>(round_up(plan.chains, kChainTile));
  const double by_work =
      (gpu ? 0x1p35 : 0x1p30) / (cost * static_cast<double>(plan.chains) * static_cast<double>(plan.thin));
  const double by_memory = (gpu ? 0x1p28 : 0x1p24) / (bytes * chains);
  const auto chunk = static_cast<int64_t>(std::clamp(std::min(by_work, by_memory), 1.0, 1024.0));
  return {.chains = plan.chains,
          .draws = plan.first_draws,
          .max_lag = plan.summary.max_lag,
          .batch_size = plan.summary.batch_size.value_or(0),
          .chunk = settings.chunk_size.value_or(std::min(plan.draws(), chunk))};
}

RunLoop::RunLoop(const RunContext& context, double updates_per_step, size_t stages, Result& result)
    : context_(context),
      plan_(context.plan),
      result_(result),
      updates_per_step_(updates_per_step * static_cast<double>(context.plan.chains)),
      stages_(stages),
      resumed_(context.resumed),
      unsaved_aim_(!context.settings.checkpoint_file.empty()) {
  if (unsaved_aim_ && context.team.leads()) lock_.emplace(context.settings.checkpoint_file);
  if (unsaved_aim_ && stages > 1) finished_.emplace(context.settings.checkpoint_file, resumed_, context.team);
  if (resumed_ != nullptr) take_up(*resumed_);
  updates_before_ = result.updates;
}

void RunLoop::Position::keep(const Archive& archive) {
  archive("warmup", warmup);
  archive("draws", draws);
  archive("warm", warm);
}

void RunLoop::keep_result(const Archive& archive) {
  archive("entries", result_.entries);
  archive("seconds", result_.seconds);
  archive("updates", result_.updates);
}

/// Goes back to the first stage if the finished ones have more to do.
void RunLoop::take_up(Checkpoint& resumed) {
  keep_result(resumed.archive());
  std::vector<Entry>& entries = result_.entries;
  // Under a time limit, every stage gets its turn before any gets a second.
  const bool next_turn = (entries.size() + 1 == stages_ || !context_.settings.max_seconds) &&
                         std::ranges::count(entries, "max-seconds", &Entry::stopped_by) > 0;
  unsaved_aim_ = next_turn || !has_same_aim(plan_, resumed.archive());
  if (!unsaved_aim_ || entries.empty() || !finished_) return;
  finished_->adopt(entries.size(), resumed);
  entries.clear();
  resumed_ = nullptr;
}

std::vector<StoredArray> RunLoop::arrays(Simulation& simulation, Recorder& recorder) const {
  std::vector<StoredArray> all = simulation.arrays();
  for (StoredArray& array : recorder.arrays()) {
    array.replicated = recorder.team().size() < context_.team.size();
    all.push_back(array);
  }
  return all;
}

Record RunLoop::with_stage(Record record, Simulation& simulation) {
  if (spool_) spool_->sync();
  position_.keep({record, Archive::Direction::kSave});
  simulation.keep({record, Archive::Direction::kSave, "simulation/"});
  return record;
}

void RunLoop::save(Simulation& simulation, Recorder& recorder) {
  Record record = with_stage(context_.identity, simulation);
  result_.seconds += elapsed() - std::exchange(timed_until_, elapsed());
  keep_result({record, Archive::Direction::kSave});
  if (finished_) finished_->stamp(record);
  write_checkpoint(context_.settings.checkpoint_file, std::move(record), arrays(simulation, recorder), context_.backend,
                   context_.team);
  saved_at_ = elapsed();
}

void RunLoop::begin(Simulation& simulation, Recorder& recorder, const Stage& stage) {
  const double seconds = context_.settings.max_seconds.value_or(std::numeric_limits<double>::infinity());
  deadline_ = elapsed() + (seconds - elapsed()) / static_cast<double>(stages_ - result_.entries.size());
  Checkpoint* resumed = std::exchange(resumed_, nullptr);
  const std::unique_ptr<Checkpoint> earlier =
      resumed == nullptr && finished_ ? finished_->open(result_.entries.size(), plan_.draws()) : nullptr;
  if (Checkpoint* stored = earlier ? earlier.get() : resumed) {
    position_.keep(stored->archive());
    stored->load(arrays(simulation, recorder), context_.backend);
    simulation.keep(stored->archive().within("simulation"));
    recorder.advance(position_.draws);
  } else {
    position_ = {};
    simulation.start();
  }
  const bool saving = !context_.settings.checkpoint_file.empty();
  if (!stage.draws_file.empty() && context_.team.leads()) {
    spool_.emplace(stage.draws_file, plan_.chains, visible_names(stage.variables), position_.draws, saving);
  }
  if (!std::exchange(unsaved_aim_, false)) return;
  // A job that is started again, where it should have been resumed, must not cost its days of work.
  const std::string& file = context_.settings.checkpoint_file;
  if (resumed == nullptr && context_.team.leads()) keep_copy(file, file + ".previous");
  // From here on, there is always something to resume.
  save(simulation, recorder);
}

Entry RunLoop::assess(const Recorder& recorder, const Stage& stage) const {
  if (position_.draws == 0) return {.chains = plan_.chains};
  return make_entry(summarise(recorder, stage.variables, plan_.summary, plan_.thin),
                    stage.warmup_matters ? std::optional(position_.warmup / plan_.thin) : std::nullopt, stage.remedies);
}

void RunLoop::report_progress() const {
  const bool open = plan_.endless || plan_.extends;
  const int64_t draws = open ? next_test(plan_, position_.draws) : plan_.draws();
  const auto done = static_cast<double>(position_.warmup + position_.draws * plan_.thin);
  const auto steps = static_cast<double>(std::max(plan_.warmup, position_.warmup) + draws * plan_.thin);
  const double updates = result_.updates - updates_before_;
  const double left = (steps * static_cast<double>(stages_ - result_.entries.size()) - done) * updates_per_step_;
  const double seconds_left =
      std::min(elapsed() * left / updates, context_.settings.max_seconds.value_or(1e300) - elapsed());
  const double seconds = result_.seconds + elapsed() - timed_until_;
  context_.settings.on_progress({seconds / (seconds + std::max(0.0, seconds_left)), elapsed(),
                                 std::max(0.0, seconds_left), updates, !position_.warm});
}

/// Clocks and signals differ between members, so they vote.
std::string RunLoop::attend(Simulation& simulation, Recorder& recorder) {
  const RunSettings& settings = context_.settings;
  context_.backend.keep_pace();
  if (settings.on_progress) report_progress();
  const auto vote = [](bool yes) { return uint64_t{yes}; };
  std::array votes{vote(settings.interrupted && settings.interrupted()), vote(elapsed() >= deadline_),
                   vote(elapsed() - saved_at_ >= settings.checkpoint_every.value_or(kDefaultCheckpointSeconds)),
                   vote(settings.max_seconds && elapsed() >= *settings.max_seconds)};
  context_.team.sum(votes);
  interrupted_ = votes[0] > 0;
  out_of_time_ = votes[3] > 0;
  if (interrupted_) return "interrupt";
  if (votes[1] > 0 || out_of_time_) return "max-seconds";
  if (votes[2] > 0 && !settings.checkpoint_file.empty()) save(simulation, recorder);
  return "";
}

std::string RunLoop::advance(Simulation& simulation, Recorder& recorder, const Stage& stage) {
  const int64_t stall_test = stall_test_draws(plan_);
  if (position_.draws == stall_test && simulation.cannot_move()) return "stuck";
  if (is_test(plan_, position_.draws)) {
    if (std::string rule = rule_met(plan_, assess(recorder, stage), stage.variables); !rule.empty()) return rule;
  }
  if (position_.draws >= plan_.draws()) return "length";
  int64_t steps = position_.warm ? 0 : simulation.warm_up(position_.warmup, stage.shape.chunk * plan_.thin);
  position_.warmup += steps;
  if (steps == 0) {
    position_.warm = true;
    const int64_t end =
        std::min(next_test(plan_, position_.draws), position_.draws < stall_test ? stall_test : plan_.draws());
    const Window window{position_.draws, std::min(stage.shape.chunk, end - position_.draws)};
    simulation.sample(position_.warmup + window.first * plan_.thin, window, recorder.recording());
    recorder.advance(window.count);
    position_.draws += window.count;
    steps = window.count * plan_.thin;
    if (!stage.draws_file.empty()) {
      const std::vector<double> draws = simulation.latest_draws(window.count);
      if (spool_) spool_->append(draws, window.count, round_up(plan_.chains, kChainTile));
    }
  }
  result_.updates += updates_per_step_ * static_cast<double>(steps);
  const std::string reason = attend(simulation, recorder);
  return reason == "max-seconds" && position_.draws >= plan_.draws() ? "" : reason;
}

Entry& RunLoop::skip() {
  Entry& entry = result_.entries.emplace_back(Entry{.chains = plan_.chains});
  note_ending(plan_, "max-seconds", entry);
  return entry;
}

void RunLoop::run(Simulation& simulation, const Stage& stage) {
  timed_until_ = elapsed();
  Recorder recorder(context_.backend, stage.shape, stage.shared_recorder ? context_.team : Team());
  begin(simulation, recorder, stage);
  std::string reason;
  while (reason.empty()) reason = advance(simulation, recorder, stage);
  const bool saving = !context_.settings.checkpoint_file.empty();
  if (saving && (interrupted_ || out_of_time_ || result_.entries.size() + 1 == stages_)) {
    save(simulation, recorder);
  } else if (finished_) {
    finished_->write(result_.entries.size(), with_stage({}, simulation), arrays(simulation, recorder),
                     context_.backend);
  }

  Entry entry = assess(recorder, stage);
  entry.warmup = position_.warmup;
  entry.state_hash = fmt::format("{:016x}", simulation.state_hash());
  const Draws kept = recorder.kept_draws(stage.variables, plan_.thin);
  simulation.complete(entry, recorder, kept);
  if (entry.draws > 0) {
    drop_hidden(entry, stage.variables);
    add_draw_figures(entry, kept, context_.backend, kDrawsInResult / static_cast<int64_t>(stages_));
  }
  if (!entry.beta && entry.converged()) check_tails(entry, kept);
  note_ending(plan_, reason, entry);
  result_.seconds += elapsed() - timed_until_;
  if (spool_ && !(interrupted_ && saving)) spool_->finish(interrupted_, entry.warnings);
  spool_.reset();
  result_.entries.push_back(std::move(entry));
}

}  // namespace myriad::detail
