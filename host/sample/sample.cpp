#include "host/sample/sample.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/base/cancellation.hpp"
#include "host/base/validate.hpp"
#include "host/run/identity.hpp"
#include "host/run/resources.hpp"
#include "host/run/stopping.hpp"
#include "host/sample/findings.hpp"
#include "host/sample/memory_demand.hpp"
#include "host/sample/sample_settings.hpp"
#include "host/sample/stan_csv_writer.hpp"

namespace myriad {
namespace detail {
namespace {

SampleSettings resolved_settings(const SamplingTask& task) {
  SampleSettings settings = task.settings;
  settings.data = task.model.data().used();
  settings.categories = task.model.data().categories();
  settings.sampler = task.method.sampler;
  settings.proposal = task.method.proposal;
  return settings;
}

std::string settings_json(const SamplingTask& task, const Plan& plan) {
  SampleSettings settings = resolved_settings(task);
  show_plan(settings, settings.iterations, plan);
  return dump(table_of(settings).json());
}

std::string title(const SamplingTask& task, const Plan& plan, const Entry& entry) {
  return fmt::format("{} by {}{}; {} chain{}, {} + {} iterations, seed {}", task.model.name(), task.method.title,
                     task.settings.precision == Precision::kF32 ? " in f32" : "", plan.chains,
                     plan.chains == 1 ? "" : "s", entry.warmup, entry.draws * plan.thin, plan.seed);
}

Record identify_sample(const SamplePlan& whole) {
  const SamplingTask& task = whole.task;
  const Plan& plan = whole.run;
  SampleSettings settings = resolved_settings(task);
  if (task.model.stan() != nullptr) {
    task.model.stan()->store_text(settings);
  } else if (names_a_file(settings.model) && settings.source.empty()) {
    settings.model = absolute_path(settings.model);
  }
  settings.stan_csv_folder = absolute_path(settings.stan_csv_folder);
  settings.warmup = whole.warm_up.total;
  if (!plan.endless && !plan.extends) settings.iterations = plan.steps;
  Record record = identify("sample", std::move(settings), plan, table_of);
  std::string digest = task.model.digest();
  Archive(record, Archive::Direction::kSave)("model_digest", digest);
  for (auto [key, value] : {std::pair{"limits_traces", whole.limits_traces}, {"keeps_enough", whole.keeps_enough}})
    Archive(record, Archive::Direction::kSave)(key, value);
  return record;
}

void require_same_model(const LoadedModel& model, Checkpoint& resumed) {
  std::string digest;
  resumed.archive()("model_digest", digest);
  require(digest == model.digest(),
          model.name() +
              ", or a file that it includes, has changed since the checkpoint was written; restore it, or start again");
}

LoadedModel load_model(const SampleSettings& settings, const Device& device, bool stored, FileClaims& files) {
  const Activity activity("reading the data");
  const ClaimedReads with_its_includes(files, "the model's file");
  return {settings, device, stored};
}

/// What there is to say when time runs out before the chains exist.
Result without_draws(SampleSettings settings, const Device& device, const OutOfTime& ending) {
  Result result{"sample", settings.model, dump(table_of(settings).json()), device};
  result.seconds = Cancellable::seconds();
  result.entries.push_back({.chains = settings.chains.value_or(0)});
  Entry& entry = result.entries[0];
  note_ending({.until_ess = settings.until_ess, .until_mcse = settings.until_mcse}, StopReason::kMaxSeconds, entry);
  entry.warnings[0].message = "time ran out before any draw, while " + ending.activity();
  return result;
}

/// `seconds` have gone to planning.
Result run_plan(Backend& backend, const SamplePlan& plan, const VariableChoice& choice, double seconds,
                Checkpoint* resumed, FileClaims& files) {
  const SamplingTask& task = plan.task;
  const SampleSettings& settings = plan.settings;
  const Team team = Team::world();
  Result result{"sample", "", "", plan.device, team.size(), seconds};
  const RunContext context{
      backend, team, settings, plan.run, settings.checkpoint_file.empty() ? Record() : identify_sample(plan), resumed};
  Stage stage{plan.recorder_shape(plan.run.chains), task.variables,           {settings.draws_file}, true,
              !task.method.independent_draws,       remedies_for(task.method)};
  stage.shown = choice.apply_to(stage.variables);
  if (resumed != nullptr && !resumed->has_array(Recorder::kParametersArray)) stage.shape.parameters.clear();
  ModelSimulation simulation = [&] {
    const Untimed while_compiling;
    return ModelSimulation(context, task, plan.evaluation, plan.warm_up, choice, stage.shape);
  }();
  std::optional<StanCsvWriter> stan_csv;
  if (!settings.stan_csv_folder.empty())
    stage.writer = &stan_csv.emplace(context, task, simulation, shown_names(stage), files);
  RunLoop(context, 1, 1, result).run(simulation, stage);

  // The settings show the lengths that the run chose, which repeat it.
  const Entry& entry = result.entries[0];
  Plan taken = plan.run;
  if (entry.draws > 0) taken.warmup = entry.warmup;
  if (taken.extends) taken.steps = std::max(taken.first_draws, entry.draws) * taken.thin;
  result.title = title(task, taken, entry);
  result.settings_json = settings_json(task, taken);
  describe_data(task.model, result);
  return result;
}

Result plan_and_run(OpenedBackend& opened, SampleSettings& settings, Checkpoint* resumed, FileClaims& files) {
  std::vector<Warning> notes;
  if (resumed == nullptr && !settings.init_file.empty())
    settings.init = parse_starts(read_bytes(settings.init_file), settings.init_file, notes);
  if (Team::world().leads()) require_draws_file(settings.draws_file);
  if (Team::world().leads()) require_stan_csv_settings(settings, resumed != nullptr);
  LoadedModel model = load_model(settings, opened.backend->device(), resumed != nullptr, files);
  if (resumed != nullptr) require_same_model(model, *resumed);
  // Tracing and the choice of a sampler are part of the time to an answer.
  const double began = Cancellable::seconds();
  const VariableChoice choice(settings, model);
  std::optional<SamplePlan> plan(std::in_place, settings, model, *opened.backend, notes, resumed);
  if (opened.is_too_wide(settings, plan->threads())) {
    opened.require_threads(settings, plan->threads());
    plan.emplace(settings, model, *opened.backend, notes, resumed);
  }
  plan->task.notes.insert(plan->task.notes.end(), opened.notes.begin(), opened.notes.end());
  require_room(*opened.backend, *plan);
  return run_plan(*opened.backend, *plan, choice, Cancellable::seconds() - began, resumed, files);
}

}  // namespace

Result sample(SampleSettings settings, Checkpoint* resumed) {
  if (resumed == nullptr) name_given_text(settings);
  // Transformed data may take random numbers.
  if (names_a_stan_program(settings.model)) settings.seed = agreed_seed(settings);
  // A run's own loop does not ask this way, but keeps what it has.
  const Cancellable cancellable(settings.interrupted, settings.max_seconds);
  FileClaims files = table_of(settings).claim_files(settings.other_files);
  const Resources resources = LoadedModel::resources_for(settings);
  OpenedBackend opened = open_backend(resources, Team::world(), settings.on_notice);
  try {
    return plan_and_run(opened, settings, resumed, files);
  } catch (const OutOfTime& ending) {
    // A result would promise files that are not there, and other members may be waiting for this one.
    if (!settings.checkpoint_file.empty() || !settings.draws_file.empty() || !settings.stan_csv_folder.empty() ||
        Team::world().size() > 1)
      throw;
    return without_draws(settings, opened.backend->device(), ending);
  }
}

}  // namespace detail

Result sample(const SampleSettings& settings) { return detail::sample(settings, nullptr); }

}  // namespace myriad
