#include "host/sample/variable_choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "host/base/huge_pages.hpp"
#include "host/base/validate.hpp"
#include "host/draws/brief_summary.hpp"
#include "host/draws/draw_summary.hpp"
#include "host/files/text.hpp"
#include "host/sample/rejections.hpp"
#include "kernels/cpu/parallel.hpp"

namespace myriad::detail {
namespace {

/// A generated quantity with so many elements is one for each datum, as predictions are. It is wanted for its draws,
/// and would take most of a run's time.
constexpr int kFewestToDefer = 200;
/// Of the draws that a result holds, 512 MB.
constexpr int64_t kMostValuesInResult = int64_t{1} << 26;

/// Whether anything but the result looks at each draw, or may yet.
bool uses_every_draw(const SampleSettings& settings) {
  return !settings.draws_file.empty() || !settings.stan_csv_folder.empty() || settings.draw_sink != nullptr ||
         !settings.checkpoint_file.empty() || settings.until_ess || settings.until_mcse || settings.superchains;
}

bool can_leave_rows_out(const SampleSettings& settings, const LoadedModel& model) {
  const ModelShape& shape = model.shape();
  return model.is_file() && model.traced() != nullptr && shape.updates.empty() && !shape.own_gradient &&
         model.layout().shown == model.dimension() && model.dimension() > 0 && settings.probabilities.empty();
}

}  // namespace

std::vector<bool> named_variables(const std::vector<VariableInfo>& variables, const std::vector<std::string>& names) {
  std::vector<bool> named(variables.size(), names.empty());
  for (const std::string& name : names) {
    bool found = false;
    std::vector<std::string> containers;
    for (size_t v = 0; v < variables.size(); ++v) {
      const std::string& own = variables[v].name;
      if (own.starts_with(name) && (own.size() == name.size() || own[name.size()] == '[' || own[name.size()] == '.'))
        named[v] = found = true;
      if (!found && (containers.empty() || containers.back() != container_of(own)))
        containers.push_back(container_of(own));
    }
    require(found, fmt::format("`variables`: there is no {}; the model has {}", quote(name), list_names(containers)));
  }
  return named;
}

VariableChoice::VariableChoice(const SampleSettings& settings, LoadedModel& model)
    : model_(model),
      whole_(variables_of(model.shape(), model.single())),
      shown_(named_variables(whole_, settings.variables)) {
  require(!whole_.empty(),
          model.name() + " has no parameters and no generated quantities, so there is nothing to sample");
  std::vector<bool> waits(whole_.size());
  const auto generated = std::span(model.shape().generated).subspan(model.shape().derived);
  std::map<std::string, int> counts;
  for (const ReportedShape& each : generated) counts[container_of(each.name)] += shown_[each.row] ? 1 : 0;
  for (const ReportedShape& each : generated)
    waits[each.row] =
        shown_[each.row] && !uses_every_draw(settings) && counts[container_of(each.name)] >= kFewestToDefer;
  const std::vector<int> needed = model.parameter_rows();
  for (int row = 0; row < std::ssize(whole_); ++row) {
    if (waits[row]) deferred_.push_back(row);
    if (whole_[row].is_parameter || std::ranges::binary_search(needed, row) || (shown_[row] && !waits[row]))
      streamed_.push_back(row);
  }
  if (streamed_.size() < whole_.size() && can_leave_rows_out(settings, model)) {
    try {
      generator_.emplace(model, deferred_);
    } catch (const InputError&) {
      // A header that is too large to trace can still run as compiled kernels.
      if (model.stan() != nullptr) throw;
    }
    // The evaluator completes whole draws.
    if (generator_ && (model.stan() == nullptr || !model.stan()->generates_on_host())) {
      model.report_only(streamed_);
      return;
    }
  }
  deferred_.clear();
  streamed_.resize(whole_.size());
  for (int row = 0; row < std::ssize(streamed_); ++row) streamed_[row] = row;
}

std::vector<int> VariableChoice::apply_to(std::vector<VariableInfo>& variables) const {
  std::vector<int> shown;
  for (int v = 0; v < std::ssize(streamed_); ++v) {
    if (shown_[streamed_[v]]) shown.push_back(v);
    variables[v].judged = shown_[streamed_[v]] || variables[v].is_parameter;
  }
  return shown;
}

std::vector<std::span<const double>> VariableChoice::parameters_in(const Draws& draws) const {
  std::vector<std::span<const double>> parameters;
  for (const int row : model_.parameter_rows())
    parameters.push_back(draws.variable(std::ranges::lower_bound(streamed_, row) - streamed_.begin()));
  return parameters;
}

/// They are the numbers that the chains would have given in doubles.
Entry VariableChoice::generate_into(Entry& entry, const std::vector<size_t>& places, const Draws& draws,
                                    const Kept& kept, Backend& backend, int max_lag) const {
  // Beyond this, their ranks and autocorrelations would take longer than most runs.
  constexpr size_t kMostForEveryFigure = 1000;
  std::vector<double*> outputs(places.size());
  for (size_t i = 0; i < places.size(); ++i) outputs[i] = &entry.kept.values[places[i] * draws.chains * draws.length];
  const Device device = backend.device();
  const int threads = device.backend == BackendKind::kCpu ? device.threads : default_threads();
  generator_->run(
      parameters_in(draws), outputs,
      {draws.chains, draws.length, kept.seed, kept.chain_spacing, entry.warmup + draws.spacing - 1, draws.spacing},
      threads, entry.warnings);
  if (places.size() > kMostForEveryFigure && draws.chains >= kFewestChainsForBrief && draws.length >= 4)
    return summarise_briefly(entry.kept, places, threads);
  Draws made{{}, draws.chains, draws.length, draws.spacing, {}};
  std::vector<VariableInfo> variables;
  for (size_t i = 0; i < places.size(); ++i) {
    made.names.push_back(variables.emplace_back(whole_[deferred_[i]]).name);
    made.values.insert(made.values.end(), outputs[i], outputs[i] + draws.chains * draws.length);
  }
  return summarise_generated(backend, made, variables, max_lag);
}

void VariableChoice::finish(Entry& entry, const Kept& kept, Backend& backend, const SummarySettings& summary) const {
  if (kept.draws.length == 0) return;
  const int64_t count = std::ranges::count(shown_, true);
  const int64_t wanted = std::min(
      kEnoughKept, kMostValuesInResult / std::max<int64_t>(1, std::ssize(deferred_) + std::ssize(kept.draws.names)));
  // With few variables, all that were kept.
  const int64_t each = deferred_.empty() ? std::max(wanted, (int64_t{1} << 21) / std::max<int64_t>(1, count)) : wanted;
  const Draws draws = thinned_in_time(kept.draws, each);
  entry.sampler_records = thinned_in_time(kept.records, each);

  // The deferred variables' places stay empty until they are known.
  std::vector<Variable> streamed = std::exchange(entry.variables, {});
  std::vector<size_t> places;
  entry.kept = {{}, draws.chains, draws.length, draws.spacing, {}};
  std::vector<double>& values = entry.kept.values;
  reserve_in_huge_pages(values, count * draws.chains * draws.length);
  for (size_t row = 0, own = 0; row < whole_.size(); ++row) {
    const bool is_streamed = own < streamed_.size() && streamed_[own] == static_cast<int>(row);
    const size_t index = is_streamed ? own++ : 0;
    if (!shown_[row]) continue;
    if (!is_streamed) places.push_back(entry.variables.size());
    entry.variables.push_back(is_streamed ? std::move(streamed[index]) : Variable{.name = whole_[row].name});
    if (entry.variables.back().latent) continue;
    entry.kept.names.push_back(whole_[row].name);
    if (is_streamed) values.insert(values.end(), draws.variable(index).begin(), draws.variable(index).end());
    values.resize(entry.kept.names.size() * draws.chains * draws.length, kUndefined);
  }
  Entry later = places.empty() ? Entry() : generate_into(entry, places, draws, kept, backend, summary.max_lag);
  for (size_t i = 0; i < places.size(); ++i)
    (entry.variables[places[i]] = std::move(later.variables[i])).from_kept = true;
  std::ranges::copy_if(later.warnings, std::back_inserter(entry.warnings),
                       [](const Warning& warning) { return !warning.variable.empty(); });
  if (model_.stan() != nullptr) explain_missing_values(entry, model_, parameters_in(draws));
}

}  // namespace myriad::detail
