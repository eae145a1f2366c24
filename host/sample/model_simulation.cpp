#include "host/sample/model_simulation.hpp"

#include <algorithm>

#include "host/base/cancellation.hpp"
#include "host/base/warning_code.hpp"
#include "host/draws/draw_summary.hpp"
#include "host/draws/tails.hpp"
#include "host/sample/events.hpp"
#include "host/sample/factorisation.hpp"
#include "host/sample/findings.hpp"
#include "host/sample/rejections.hpp"
#include "host/sample/rounding.hpp"
#include "host/sample/starts.hpp"
#include "host/samplers/sampler_list.hpp"

namespace myriad::detail {

SamplingTask::SamplingTask(const SampleSettings& settings, const LoadedModel& model, std::vector<Warning> earlier_notes)
    : settings(settings),
      model(model),
      method(choose_method(settings, model)),
      rows{model.dimension(), std::max(1, static_cast<int>(method.updates.size())),
           settings.evidence != Evidence::kNone, model.stan() != nullptr},
      notes(std::move(earlier_notes)),
      starts(tabulate_starts(model.stan() != nullptr ? model.stan()->checked_starts(settings.init) : settings.init,
                             model.whole_shape(), notes)),
      has_records(method.has_records) {
  validate_evidence(settings, model);
  variables = variables_of(model.shape(), model.single());
  if (rows.has_free) variables.push_back({.name = "weight", .hidden = true});
  for (const std::string& event : settings.probabilities) {
    if (std::ranges::any_of(variables, [&](const VariableInfo& known) { return known.hidden && known.name == event; }))
      continue;
    const std::vector<Comparison> parts = parse_event(event, variables, static_cast<int>(variables.size()));
    comparisons.insert(comparisons.end(), parts.begin(), parts.end());
    variables.push_back({.name = event, .hidden = true});
  }
}

ModelSimulation::ModelSimulation(const RunContext& context, const SamplingTask& task, const Evaluation& evaluation,
                                 const WarmUpPlan& warm_up, const VariableChoice& choice, const RecorderShape& shape)
    : context_(context),
      task_(task),
      choice_(choice),
      chain_spacing_(shape.layout({0, shape.chains}).traces.spacing),
      chains_(context, task.model, evaluation, task.rows),
      warm_up_(chains_, task.model, task.method, warm_up),
      comparisons_(context.backend, task.comparisons),
      draws_(context.backend, task.holds_draws(context.backend.device().backend, evaluation)
                                  ? shape.chunk * task.draw_rows() * chains_.stride()
                                  : 0) {
  if (task.rows.has_free) evidence_.emplace(chains_, task.settings.evidence, task.model.shape());
  if (const StanModel* stan = task.model.stan(); stan != nullptr && stan->generates_on_host())
    generation_.emplace(*stan, context.plan.seed, task.model.dimension() + task.model.layout().generated);
}

void ModelSimulation::start() {
  chains_.start(task_.starts);
  if (const StanModel* stan = task_.model.stan()) {
    stan->print_at(chains_.first_chains(0, task_.model.dimension(), 1), task_.method.transformed,
                   task_.settings.on_notice);
  }
  warm_up_.start();
}

void ModelSimulation::stop_at_errors() const {
  if (generation_) generation_->rethrow();
  if (task_.model.stan() != nullptr) stop_at_fatal_error(chains_, *task_.model.stan());
}

void ModelSimulation::skip(int64_t first_step, int64_t steps) {
  chains_.run(warm_up_.launch(first_step, steps));
  stop_at_errors();
}

int64_t ModelSimulation::warm_up(int64_t done, int64_t limit) {
  const int64_t steps = advance_warm_up(done, limit);
  stop_at_errors();
  return steps;
}

int64_t ModelSimulation::advance_warm_up(int64_t done, int64_t limit) {
  const std::optional<int64_t> end = warm_up_.end();
  if (!evidence_ || !end || done == *end) return warm_up_.advance(done, limit);
  const int64_t snapshot = evidence_->next_snapshot(done, *end);
  const int64_t steps = warm_up_.advance(done, std::min(limit, snapshot - done));
  if (done + steps == snapshot) evidence_->observe(snapshot == *end);
  return steps;
}

void ModelSimulation::sample(int64_t first_step, int64_t thin, Window window, std::span<const Recording> recordings) {
  ChainLaunch launch = warm_up_.launch(first_step, window.count * thin);
  launch.thin = thin;
  launch.first_record = task_.has_records ? static_cast<int>(task_.variables.size()) : 0;
  launch.draws = {draws_.data(), task_.draw_rows() * chains_.stride(), chains_.stride()};
  ChainLaunch weighing = evidence_ ? evidence_->launch(launch) : launch;
  // Its random numbers belong to a draw's first step, which an earlier launch may have taken.
  weighing.first_step -= context_.plan.thin - thin;
  DrawPipeline pipeline{evidence_ ? &weighing : nullptr, comparisons_.data(), static_cast<int>(comparisons_.size()),
                        recordings[0], window};
  if (generation_) pipeline.complete = [this](const HostDraws& draws) { generation_->complete(draws); };
  chains_.run(launch, &pipeline);
  stop_at_errors();
}

std::vector<double> ModelSimulation::latest_draws(size_t, int64_t count) {
  const int64_t rows = count * task_.draw_rows();
  std::vector<double> own = draws_.download(0, rows * chains_.stride());
  if (context_.team.size() == 1) return own;
  const int64_t stride = round_up(chains_.count(), kChainTile);
  std::vector<double> all(rows * stride);
  for (int64_t row = 0; row < rows; ++row) {
    std::copy_n(own.begin() + row * chains_.stride(), chains_.share().count,
                all.begin() + row * stride + chains_.share().first);
  }
  context_.team.sum(all);
  return all;
}

void ModelSimulation::add_probabilities(Entry& entry) const {
  for (size_t v = visible_names(task_.variables).size() + (evidence_ ? 1 : 0); v < task_.variables.size(); ++v) {
    const Variable& indicator = entry.variables[v];
    entry.derived.push_back({indicator.name, indicator.mean, indicator.mcse});
    if (indicator.sd > 0) continue;
    entry.warnings.push_back({codes::kCertainEvent, indicator.name,
                              std::string(indicator.mean == 0 ? "no" : "every") +
                                  " draw met the event, so there is no error bar; a longer run may find exceptions"});
  }
}

void ModelSimulation::complete(size_t, Entry& entry, const Recorder&, const Draws&) {
  for (const std::vector<Warning>& notes : {task_.model.notes(), task_.notes, task_.method.warnings})
    entry.warnings.insert(entry.warnings.end(), notes.begin(), notes.end());
  if (entry.draws == 0) return;
  add_counts(entry, chains_, task_.method, task_.model.shape());
  if (task_.model.stan() != nullptr) explain_rejections(entry, chains_, *task_.model.stan());
  if (generation_) generation_->add_warning(entry.warnings, context_.team);
  // Neither a longer warm-up nor a longer run changes a proposal that no round of fitting could find.
  if (task_.method.suggests_hmc && warm_up_.found_no_fit()) {
    replace_advice(entry, {codes::kNotConverged, codes::kStuckChains, codes::kDrifting, codes::kAcceptance},
                   "warm-up found no walk that suits this posterior, so use --sampler hmc");
  }
  warm_up_.complete(entry);
  if (evidence_) evidence_->complete(entry, entry.variables[visible_names(task_.variables).size()]);
  add_probabilities(entry);
}

void ModelSimulation::examine(Entry& entry, const Recorder& recorder, const Draws& kept) {
  const std::vector<int>& rows = recorder.shape().parameters;
  const Draws own = recorder.kept_parameters(task_.variables, context_.plan.thin);
  DrawsByRow by_row(task_.variables.size());
  for (size_t v = 0; v < kept.names.size(); ++v) by_row[v] = kept.variable(v);
  for (size_t place = 0; place < own.names.size(); ++place) by_row[rows[place]] = own.variable(place);
  check_rounding(entry, by_row);
  blame_factorisation(entry, chains_, task_.model, warm_up_.covariance());
  if (own.length <= kept.length) return;
  summarise_some_draws(entry, own, rows, context_.backend, stop_if_asked);
  if (entry.converged()) check_tails(entry, own, rows);
}

void ModelSimulation::finish(Entry& entry, const Draws& kept, const Draws& records) {
  if (task_.method.counts_divergences) judge_energy(entry, records, task_.model.dimension());
  choice_.finish(entry, {kept, records, context_.plan.seed, chain_spacing_}, context_.backend, context_.plan.summary);
}

void ModelSimulation::check_rounding(Entry& entry, const DrawsByRow& kept) const {
  const Precision precision = task_.settings.precision;
  const bool moves_by_density = task_.method.follows_density;
  // Chains that a long step has stuck have no spread to judge, unless the step is long only for their numbers.
  if (!task_.method.adapts && entry.acceptance == 0) return;
  check_spacing(entry, task_.model.shape(), precision);
  if (moves_by_density || evidence_) check_mass_at_edges(entry, kept, task_.model, chains_.evaluation());
  if (evidence_) {
    check_density_rounding(entry, chains_, task_.model, task_.rows.free());
  } else if (moves_by_density) {
    check_density_rounding(entry, chains_, task_.model, 0);
  }
}

bool ModelSimulation::cannot_move() {
  return task_.method.follows_density && chains_.counts()[task_.rows.accepted(0)] == 0;
}

void ModelSimulation::serialize(const Archive& archive) {
  warm_up_.serialize(archive.within("warm_up"));
  if (generation_) generation_->serialize(archive.within("generation"));
  if (evidence_) evidence_->serialize(archive.within("evidence"));
}

}  // namespace myriad::detail
