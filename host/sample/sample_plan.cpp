#include "host/sample/sample_plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/base/warning_code.hpp"
#include "host/run/identity.hpp"
#include "host/sample/findings.hpp"

namespace myriad::detail {
namespace {

PlanDefaults sampling_defaults(const SamplingTask& task, const std::optional<OpenChoice>& choice) {
  constexpr int64_t kDefaultChains = 256;
  const Defaults& own = task.model.shape().defaults;
  if (choice)
    return {own.chains > 0 ? own.chains : choice->chains, 0, choice->iterations, "`iterations`", choice->doublings};
  return {.chains = own.chains > 0 ? own.chains : kDefaultChains,
          .warmup = 0,
          .steps = own.iterations > 0 ? own.iterations : task.method.default_iterations,
          .steps_setting = "`iterations`",
          .doublings = 3};
}

/// Writes the choice of a sampler into the settings.
std::optional<OpenChoice> choose_if_open(SampleSettings& settings, const LoadedModel& model, Backend& backend) {
  // Bad settings are refused before any time goes to a trial.
  const SamplingTask plain(settings, model, {});
  settings.seed = make_plan(settings, settings.iterations, sampling_defaults(plain, {})).seed;
  std::optional<OpenChoice> choice = choose_for_open_run(settings, model, backend, *settings.seed, plain.starts);
  if (!choice) return choice;
  settings.sampler = choice->sampler;
  settings.retry_divergent = true;
  return choice;
}

EvaluationRequest request_for(const SamplingTask& task, BackendKind backend, int64_t chains, double steps) {
  return {.need = task.method.need,
          .transformed = task.method.transformed,
          .backend = backend,
          .chains = chains,
          .evaluations = steps * task.method.densities_per_step,
          .evidence = task.rows.has_free,
          .engine = task.method.updates.empty() ? Engine::kCheaper : Engine::kKernels};
}

/// A resumed run keeps its first length, and so the evaluation that it began with.
double foreseen_steps(const Plan& run, const SampleSettings& settings) {
  constexpr double kLongSeconds = 10;
  const bool long_by_the_clock = run.endless && !run.has_target() && settings.max_seconds >= kLongSeconds;
  return static_cast<double>(long_by_the_clock ? run.steps : run.first_draws * run.thin);
}

int threads_per_chain(const SamplingTask& task, const Evaluation& evaluation) {
  return task.method.updates.empty() ? evaluation.shape().threads_per_chain : task.model.shape().gibbs_threads;
}

/// 0 unless the command leaves the chains, the method and the length open.
int64_t chains_that_fill_gpu(const SampleSettings& asked, const SamplingTask& task, const Device& device) {
  constexpr int64_t kThreadsPerProcessor = 512;
  // A chain's state and sums take some hundred bytes for each variable.
  constexpr double kBytesPerVariable = 1000;
  if (device.backend != BackendKind::kCuda || asked.chains || asked.iterations || asked.sampler != Sampler::kAuto ||
      !asked.proposal.empty() || !asked.scale.empty() || task.model.shape().defaults.chains > 0 ||
      !asked.draws_file.empty() || !asked.stan_csv_folder.empty() || asked.draw_sink != nullptr)
    return 0;
  const Evaluation evaluation(task.model, request_for(task, device.backend, 1, 0));
  const auto memory = static_cast<double>(std::min(device.memory, asked.max_memory.value_or(UINT64_MAX)));
  const double bytes = kBytesPerVariable * static_cast<double>(task.variables.size()) +
                       8.0 * static_cast<double>(evaluation.shape().slots + evaluation.room_words());
  const int64_t filling = std::min(device.threads * kThreadsPerProcessor / threads_per_chain(task, evaluation),
                                   static_cast<int64_t>(memory / 4 / bytes));
  // Members must agree, and may have different devices.
  return static_cast<int64_t>(Team::world().sum(filling / kChainTile * kChainTile));
}

Plan plan_run(const SampleSettings& asked, const SamplingTask& task, const std::optional<OpenChoice>& choice,
              const Device& device, Checkpoint* resumed) {
  PlanDefaults defaults = sampling_defaults(task, choice);
  defaults.chains = std::max(defaults.chains, chains_that_fill_gpu(asked, task, device));
  Plan run = make_plan(task.settings, task.settings.iterations, defaults);
  adopt_layout(run, resumed);
  return run;
}

WarmUpPlan plan_warm_up(const SamplingTask& task, int64_t chains, double gradient_cost) {
  std::optional<int64_t> length = task.settings.warmup;
  if (const int64_t own = task.model.shape().defaults.warmup; !length && own > 0) length = own;
  return task.method.tuner->plan({length, Chains::pooled_among(chains), gradient_cost, task.settings.init.empty()});
}

}  // namespace

SamplePlan::SamplePlan(const SampleSettings& asked, const LoadedModel& model, Backend& backend,
                       std::vector<Warning> notes, Checkpoint* resumed)
    : device(backend.device()),
      settings(asked),
      choice(resumed == nullptr ? choose_if_open(settings, model, backend) : std::nullopt),
      task(settings, model, std::move(notes)),
      run(plan_run(asked, task, choice, device, resumed)),
      evaluation(model, request_for(task, device.backend, run.chains, foreseen_steps(run, settings))),
      warm_up(plan_warm_up(task, run.chains, evaluation.cost())) {
  run.warmup = warm_up.shortest();
  if (resumed != nullptr) {
    limits_traces = keeps_enough = false;
    resumed->archive()("limits_traces", limits_traces);
    resumed->archive()("keeps_enough", keeps_enough);
    task.has_records = task.has_records && keeps_enough;
  }
  if (const int64_t used = run.chains / run.chains_per_start(); std::ssize(settings.init) > used) {
    task.notes.push_back(
        {codes::kSetAside, "",
         fmt::format("--init holds {} starts, and only the first {} are used", settings.init.size(), used)});
  }
}

int64_t SamplePlan::threads() const { return run.chains * threads_per_chain(task, evaluation) / Team::world().size(); }

RecorderShape SamplePlan::recorder_shape(int64_t chains) const {
  Plan sized = run;
  sized.chains = chains;
  const DrawLayout layout = task.model.layout();
  const auto variables = static_cast<double>(task.variables.size());
  const double cost = 8 + 8 * variables;
  // Otherwise only the chains behind the ACF have a chunk of draws in memory.
  const double held = task.holds_draws(device.backend, evaluation)
                          ? static_cast<double>(task.draw_rows())
                          : (layout.shown + layout.generated) * std::min(0.25, 1024.0 / static_cast<double>(chains));
  RecorderShape shape = plan_recorder(settings, sized, device.backend, cost, sizeof(double) * held);
  shape.variables = static_cast<int>(task.variables.size());
  shape.traced = layout.shown + layout.generated;
  shape.parameters = parameter_rows(task.model.shape());
  shape.limits_traces = limits_traces;
  shape.keeps_enough = keeps_enough;
  shape.is_final =
      keeps_enough && !run.extends && !run.endless && !run.has_target() && settings.checkpoint_file.empty();
  shape.has_records = task.has_records;
  return shape;
}

}  // namespace myriad::detail
