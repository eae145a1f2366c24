#include "host/run/run_loop.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>

#include "host/base/cancellation.hpp"
#include "host/base/warning_code.hpp"
#include "host/draws/draw_summary.hpp"
#include "host/draws/tails.hpp"
#include "host/files/file_claims.hpp"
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

/// In each draw of a chunk, moves the shown variables to the front, and any of the sampler's records behind them.
void bring_shown_forward(const Stage& stage, int64_t count, int64_t stride, std::vector<double>& draws) {
  const int64_t rows = std::ssize(draws) / count / stride;
  std::vector<int> order = stage.shown;
  for (int v = 0; stage.shown.empty() && v < std::ssize(stage.variables) && !stage.variables[v].hidden; ++v)
    order.push_back(v);
  for (int row = stage.shape.variables; stage.shape.has_records && row < rows; ++row) order.push_back(row);
  for (int64_t draw = 0; draw < count; ++draw) {
    double* own = &draws[draw * rows * stride];
    for (int place = 0; place < std::ssize(order); ++place) {
      if (order[place] != place) std::copy_n(own + order[place] * stride, stride, own + place * stride);
    }
  }
}

}  // namespace

std::vector<std::string> shown_names(const Stage& stage) {
  if (stage.shown.empty()) return visible_names(stage.variables);
  std::vector<std::string> names(stage.shown.size());
  std::ranges::transform(stage.shown, names.begin(), [&](int v) { return stage.variables[v].name; });
  return names;
}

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

bool must_stop(const Team& team) { return team.sum(uint64_t{Cancellable::asked()}) > 0; }

void stop_together(const Team& team, const std::string& activity) {
  std::array<uint64_t, 2> votes{Cancellable::interrupted() ? 1U : 0U, Cancellable::overdue() ? 1U : 0U};
  team.sum(votes);
  if (votes[0] > 0) throw Interrupted();
  if (votes[1] > 0) throw OutOfTime(activity);
}

RunLoop::RunLoop(const RunContext& context, double updates_per_step, size_t stages, Result& result,
                 size_t entries_per_stage)
    : context_(context),
      plan_(context.plan),
      result_(result),
      updates_per_step_(updates_per_step * static_cast<double>(context.plan.chains * entries_per_stage)),
      stages_(stages),
      entries_per_stage_(entries_per_stage),
      resumed_(context.resumed),
      time_limit_(context.settings.max_seconds.value_or(std::numeric_limits<double>::infinity()) -
                  Cancellable::seconds()),
      must_save_at_start_(saving()) {
  if (saving() && context.team.leads()) lock_.emplace(context.settings.checkpoint_file);
  if (saving() && stages > 1) finished_.emplace(context.settings.checkpoint_file, resumed_, context.team);
  if (resumed_ != nullptr) take_up(*resumed_);
  updates_before_ = result.updates;
}

void RunLoop::Position::serialize(const Archive& archive) {
  archive("warmup", warmup);
  archive("draws", draws);
  archive("warm", warm);
  archive("skipped", skipped);
}

void RunLoop::serialize_result(const Archive& archive) {
  archive("entries", result_.entries);
  archive("seconds", result_.seconds);
  archive("updates", result_.updates);
}

/// Goes back to the first stage if the finished ones have more to do.
void RunLoop::take_up(Checkpoint& resumed) {
  serialize_result(resumed.archive());
  std::vector<Entry>& entries = result_.entries;
  // Under a time limit, every stage gets its turn before any gets a second.
  const bool next_turn =
      (stages_done() + 1 == stages_ || !context_.settings.max_seconds) &&
      std::ranges::any_of(entries, [](const Entry& entry) { return stopped_by(entry, StopReason::kMaxSeconds); });
  const bool new_aim = next_turn || !has_same_aim(plan_, resumed.archive());
  must_save_at_start_ = new_aim;
  if (!new_aim || entries.empty() || !finished_) return;
  finished_->adopt(stages_done(), resumed);
  entries.clear();
  resumed_ = nullptr;
}

std::vector<StoredArray> RunLoop::arrays(Simulation& simulation) {
  std::vector<StoredArray> all = simulation.arrays();
  for (size_t index = 0; index < tracks_.size(); ++index) {
    Recorder& recorder = tracks_[index].recorder;
    for (StoredArray& array : recorder.arrays()) {
      if (index > 0) array.name = fmt::format("{}/{}", index, array.name);
      array.replicated = recorder.team().size() < context_.team.size();
      all.push_back(array);
    }
  }
  return all;
}

Record RunLoop::with_stage(Record record, Simulation& simulation) {
  for (Track& track : tracks_) {
    if (track.spool) track.spool->sync();
  }
  if (writer_ != nullptr) writer_->save({record, Archive::Direction::kSave});
  position_.serialize({record, Archive::Direction::kSave});
  simulation.serialize({record, Archive::Direction::kSave, "simulation/"});
  return record;
}

void RunLoop::save(Simulation& simulation) {
  Record record = with_stage(context_.identity, simulation);
  result_.seconds += elapsed() - std::exchange(timed_until_, elapsed());
  serialize_result({record, Archive::Direction::kSave});
  if (finished_) finished_->stamp(record);
  write_checkpoint(context_.settings.checkpoint_file, std::move(record), arrays(simulation), context_.backend,
                   context_.team);
  saved_at_ = elapsed();
}

void RunLoop::begin(Simulation& simulation, const Stage& stage) {
  deadline_ = elapsed() + (time_limit_ - elapsed()) / static_cast<double>(stages_ - stages_done());
  Checkpoint* resumed = std::exchange(resumed_, nullptr);
  const std::unique_ptr<Checkpoint> earlier =
      resumed == nullptr && finished_ ? finished_->open(stages_done(), plan_.draws()) : nullptr;
  if (Checkpoint* stored = earlier ? earlier.get() : resumed) {
    position_ = {};
    position_.serialize(stored->archive());
    stored->load(arrays(simulation), context_.backend);
    simulation.serialize(stored->archive().within("simulation"));
    for (Track& track : tracks_) track.recorder.advance(position_.draws);
  } else {
    position_ = {};
    simulation.start();
  }
  for (size_t index = 0; index < tracks_.size() && context_.team.leads(); ++index) {
    if (stage.draws_files[index].empty()) continue;
    tracks_[index].spool.emplace(stage.draws_files[index], plan_.chains, shown_names(stage), position_.draws, saving());
  }
  if (writer_ != nullptr) writer_->open(position_.draws);
  if (!std::exchange(must_save_at_start_, false)) return;
  // A job that is started again, where it should have been resumed, must not cost its days of work.
  const std::string& file = context_.settings.checkpoint_file;
  const std::string previous = file + ".previous";
  const bool resumes_previous =
      context_.resumed != nullptr && identify_file(context_.resumed->path()) == identify_file(previous);
  if (resumed == nullptr && !resumes_previous && context_.team.leads()) back_up(file, previous);
  // From here on, there is always something to resume.
  save(simulation);
}

Entry RunLoop::assess(Simulation& simulation, const Stage& stage, size_t index) const {
  if (position_.draws == 0) return {.chains = plan_.chains};
  Summary summary = summarise(tracks_[index].recorder, stage.variables, plan_.summary, plan_.thin);
  simulation.revise(index, summary, tracks_[index].recorder);
  return make_entry(summary, stage.warmup_matters ? std::optional(position_.warmup / plan_.thin) : std::nullopt,
                    stage.remedies);
}

void RunLoop::report_progress() const {
  const bool open = plan_.endless || plan_.extends;
  const int64_t draws = open ? next_test(plan_, position_.draws) : plan_.draws();
  const auto done = static_cast<double>(position_.warmup + position_.draws * plan_.thin);
  const auto steps = static_cast<double>(std::max(plan_.warmup, position_.warmup) + draws * plan_.thin);
  const double updates = result_.updates - updates_before_;
  const double left = (steps * static_cast<double>(stages_ - stages_done()) - done) * updates_per_step_;
  const double seconds_left = std::min(elapsed() * left / updates, time_limit_ - elapsed());
  const double seconds = seconds_so_far();
  context_.settings.on_progress({seconds / (seconds + std::max(0.0, seconds_left)), elapsed(),
                                 std::max(0.0, seconds_left), updates, !position_.warm});
}

/// Clocks and signals differ between members, so they vote.
std::optional<StopReason> RunLoop::attend(Simulation& simulation, int64_t steps) {
  const RunSettings& settings = context_.settings;
  context_.backend.limit_queue();
  if (settings.on_progress) report_progress();
  // A GPU has only finished the launch before the last.
  const double seconds = elapsed() - std::exchange(attended_at_, elapsed());
  const int64_t timed = result_.device.backend == BackendKind::kCuda ? std::exchange(steps_before_, steps) : steps;
  const auto vote = [](bool yes) { return uint64_t{yes}; };
  std::vector votes{vote(settings.interrupted && settings.interrupted()), vote(elapsed() >= deadline_),
                    vote(elapsed() - saved_at_ >= settings.checkpoint_every.value_or(kDefaultCheckpointSeconds)),
                    vote(elapsed() >= time_limit_)};
  // The slowest member sets the pace.
  const size_t questions = votes.size();
  votes.resize(questions + context_.team.size());
  votes[questions + context_.team.rank()] = static_cast<uint64_t>(seconds * 1e9);
  context_.team.sum(votes);
  if (timed > 0) pace_.follow(1e-9 * static_cast<double>(std::ranges::max(std::span(votes).subspan(questions))), timed);
  interrupted_ = votes[0] > 0;
  out_of_time_ = votes[3] > 0;
  if (interrupted_) return StopReason::kInterrupt;
  if (votes[1] > 0 || out_of_time_) return StopReason::kMaxSeconds;
  if (votes[2] > 0 && saving()) {
    // The wait for the last launch counts toward the pace, and the save does not.
    context_.backend.limit_queue();
    const double began = elapsed();
    save(simulation);
    attended_at_ += elapsed() - began;
  }
  return std::nullopt;
}

std::optional<StopReason> RunLoop::rule_met_by_all(Simulation& simulation, const Stage& stage) const {
  const Simulation::Outlook outlook = simulation.outlook();
  if (outlook == Simulation::Outlook::kHopeless) return StopReason::kStuck;
  if (outlook == Simulation::Outlook::kNeedsMoreDraws) return std::nullopt;
  std::optional<StopReason> rule;
  for (size_t index = 0; index < tracks_.size(); ++index) {
    const std::optional<StopReason> own = rule_met(plan_, assess(simulation, stage, index), stage.variables);
    if (!own || own == StopReason::kStuck) return own;
    // One entry that must fall short of its target speaks for all.
    if (rule != StopReason::kLength) rule = own;
  }
  return rule;
}

int64_t RunLoop::sample_chunk(Simulation& simulation, const Stage& stage) {
  const int64_t stall_test = stall_test_draws(plan_);
  const int64_t end =
      std::min(next_test(plan_, position_.draws), position_.draws < stall_test ? stall_test : plan_.draws());
  const int64_t first_step = position_.warmup + position_.draws * plan_.thin + position_.skipped;
  const int64_t thin = plan_.thin - position_.skipped;
  if (thin > pace_.steps()) {
    simulation.skip(first_step, pace_.steps());
    position_.skipped += pace_.steps();
    return pace_.steps();
  }
  const Window window{position_.draws, std::exchange(position_.skipped, 0) > 0
                                           ? 1
                                           : std::min(pace_.steps() / thin, end - position_.draws)};
  std::vector<Recording> recordings;
  recordings.reserve(tracks_.size());
  for (const Track& track : tracks_) recordings.push_back(track.recorder.recording());
  simulation.sample(first_step, thin, window, recordings);
  position_.draws += window.count;
  for (size_t index = 0; index < tracks_.size(); ++index) {
    Track& track = tracks_[index];
    track.recorder.advance(window.count);
    DrawSink* sink = context_.settings.draw_sink;
    if (stage.draws_files[index].empty() && sink == nullptr && writer_ == nullptr) continue;
    std::vector<double> draws = simulation.latest_draws(index, window.count);
    const int64_t stride = round_up(plan_.chains, kChainTile);
    bring_shown_forward(stage, window.count, stride, draws);
    if (track.spool) track.spool->append(draws, window.count, stride);
    if (writer_ != nullptr) writer_->append(draws, window.count, stride);
    if (sink != nullptr)
      sink->add(result_.entries.size() + index,
                {window.first, window.count, draws.data(), std::ssize(draws) / window.count, stride});
  }
  return window.count * thin;
}

std::optional<StopReason> RunLoop::advance(Simulation& simulation, const Stage& stage) {
  const bool at_draw = position_.skipped == 0;
  if (at_draw && position_.draws == stall_test_draws(plan_) && simulation.cannot_move()) return StopReason::kStuck;
  if (at_draw && is_test(plan_, position_.draws)) {
    if (const std::optional<StopReason> rule = rule_met_by_all(simulation, stage)) return rule;
  }
  if (position_.draws >= plan_.draws()) return StopReason::kLength;
  int64_t steps = position_.warm ? 0 : simulation.warm_up(position_.warmup, pace_.steps());
  position_.warmup += steps;
  const bool ends_round = steps > 0 && steps < pace_.steps();
  if (steps == 0) {
    if (!position_.warm && writer_ != nullptr) writer_->end_warm_up(seconds_so_far());
    // A draw may cost far more than a step of warm-up, which generates nothing.
    if (!std::exchange(position_.warm, true)) restart_pace();
    steps = sample_chunk(simulation, stage);
  }
  result_.updates += stage.weight * updates_per_step_ * static_cast<double>(steps);
  const std::optional<StopReason> reason = attend(simulation, steps);
  if (ends_round) pace_.shorten();
  return reason == StopReason::kMaxSeconds && position_.draws >= plan_.draws() ? std::nullopt : reason;
}

void RunLoop::restart_pace() {
  pace_.restart();
  steps_before_ = 0;
  attended_at_ = elapsed();
}

Entry& RunLoop::skip() {
  Entry& entry = result_.entries.emplace_back(Entry{.chains = plan_.chains});
  note_ending(plan_, StopReason::kMaxSeconds, entry);
  return entry;
}

bool RunLoop::finishes_in_time(const std::function<void()>& work, bool collective) {
  // A long run's quantiles are worth a short wait.
  constexpr double kShareOfLimit = 0.1;
  const double began = elapsed();
  const double latest =
      std::max(began, time_limit_) + std::max(Cancellable::kGraceSeconds, kShareOfLimit * time_limit_);
  const std::function<bool()>& interrupted = context_.settings.interrupted;
  const std::function<bool()> too_long = [&] {
    if (elapsed() < began + Cancellable::kGraceSeconds || (collective && context_.team.size() > 1)) return false;
    return interrupted_ || elapsed() > latest || (interrupted && interrupted());
  };
  std::array<uint64_t, 2> votes{};
  try {
    const Cancellable cancellable(too_long);
    work();
  } catch (const Interrupted&) {
    votes = {1, elapsed() > latest ? 0U : 1U};
  }
  context_.team.sum(votes);
  summary_interrupted_ |= votes[1] > 0;
  return votes[0] == 0;
}

void RunLoop::finish_entry(Simulation& simulation, const Stage& stage, size_t index, StopReason reason) {
  Track& track = tracks_[index];
  Entry entry = assess(simulation, stage, index);
  entry.warmup = position_.warmup;
  entry.state_hash = fmt::format("{:016x}", simulation.state_hash(index));
  const Draws kept = track.recorder.kept_draws(stage.variables, plan_.thin);
  simulation.complete(index, entry, track.recorder, kept);
  bool cut_short = false;
  if (entry.draws > 0) {
    const int64_t retained = kDrawsInResult / static_cast<int64_t>(stages_ * entries_per_stage_);
    cut_short = !finishes_in_time([&] { simulation.examine(entry, track.recorder, kept); }, true);
    drop_hidden(entry, stage.variables);
    cut_short |=
        !finishes_in_time([&] { summarise_draws(entry, kept, context_.backend, retained, stop_if_asked); }, false);
    if (!entry.beta && entry.converged()) check_tails(entry, kept);
    const Draws records = track.recorder.kept_records(plan_.thin);
    cut_short |= !finishes_in_time([&] { simulation.finish(entry, kept, records); }, false);
  }
  if (cut_short) {
    entry.warnings.push_back({codes::kPartial, "",
                              "the run had to stop before every variable had its quantiles, and every check was made",
                              true});
  }
  note_ending(plan_, summary_interrupted_ ? StopReason::kInterrupt : reason, entry);
  entry.partial |= cut_short;
  result_.entries.push_back(std::move(entry));
}

void RunLoop::run(Simulation& simulation, const Stage& stage) {
  timed_until_ = elapsed();
  writer_ = stage.writer;
  for (size_t index = 0; index < stage.draws_files.size(); ++index) {
    tracks_.emplace_back(context_.backend, stage.shape, stage.shared_recorder ? context_.team : Team());
    if (DrawSink* sink = context_.settings.draw_sink) {
      const int64_t draws = plan_.endless || plan_.extends || plan_.has_target() ? plan_.first_draws : plan_.draws();
      sink->begin(result_.entries.size() + index,
                  {shown_names(stage), plan_.chains, draws, static_cast<int64_t>(stages_ * entries_per_stage_),
                   stage.shape.has_records});
    }
  }
  begin(simulation, stage);
  pace_ = {context_.settings.chunk_size ? INT64_MAX : stage.brief_steps, stage.shape.chunk * plan_.thin};
  restart_pace();
  std::optional<StopReason> reason;
  while (!reason) reason = advance(simulation, stage);
  if (saving() && (interrupted_ || out_of_time_ || stages_done() + 1 == stages_)) {
    save(simulation);
  } else if (finished_) {
    finished_->write(stages_done(), with_stage({}, simulation), arrays(simulation), context_.backend);
  }
  const double sampled_by = seconds_so_far();
  const size_t first = result_.entries.size();
  for (size_t index = 0; index < tracks_.size(); ++index) finish_entry(simulation, stage, index, *reason);
  result_.seconds += elapsed() - timed_until_;
  // An interrupted run that can be resumed goes on with its spools.
  for (size_t index = 0; index < tracks_.size() && !(interrupted_ && saving()); ++index) {
    if (std::optional<DrawSpool>& spool = tracks_[index].spool) {
      spool->finish(interrupted_, result_.entries[first + index].warnings);
    }
  }
  if (writer_ != nullptr && !(interrupted_ && saving()))
    writer_->finish(result_.entries[first], sampled_by, interrupted_);
  tracks_.clear();
  interrupted_ |= summary_interrupted_;
}

}  // namespace myriad::detail
