#include "host/sample/variable_choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "host/base/validate.hpp"
#include "host/draws/draw_summary.hpp"
#include "host/files/text.hpp"
#include "kernels/cpu/parallel.hpp"

namespace myriad::detail {
namespace {

/// A generated quantity with so many elements is one for each datum, as predictions are. It is wanted for its draws,
/// and would take most of a run's time.
constexpr int kFewestToDefer = 200;
/// Of the draws that a result holds, 512 MB.
constexpr int64_t kMostValuesInResult = int64_t{1} << 26;

std::string container_of(const std::string& name) { return name.substr(0, name.find_first_of("[.")); }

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
    generator_.emplace(model, deferred_);
    // The evaluator completes whole draws.
    if (model.stan() == nullptr || !model.stan()->generates_on_host()) {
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

/// They are the very numbers that the chains would have given.
Entry VariableChoice::generate_for(const Draws& draws, const Kept& kept, int64_t warmup, Backend& backend,
                                   int max_lag) const {
  std::vector<std::span<const double>> parameters;
  for (const int row : model_.parameter_rows())
    parameters.push_back(draws.variable(std::ranges::lower_bound(streamed_, row) - streamed_.begin()));
  const Device device = backend.device();
  std::vector<Warning> none;
  Draws made = generator_->run(parameters, draws.chains, draws.length,
                               {kept.seed, kept.chain_spacing, warmup + draws.spacing - 1, draws.spacing},
                               device.backend == BackendKind::kCpu ? device.threads : default_threads(), none);
  std::vector<VariableInfo> variables;
  variables.reserve(deferred_.size());
  for (const int row : deferred_) variables.push_back(whole_[row]);
  Entry entry = summarise_generated(backend, made, variables, max_lag);
  entry.kept = std::move(made);
  return entry;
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
  Entry later = deferred_.empty() ? Entry() : generate_for(draws, kept, entry.warmup, backend, summary.max_lag);
  for (const Warning& warning : later.warnings) {
    if (!warning.variable.empty()) entry.warnings.push_back(warning);
  }

  std::vector<Variable> streamed = std::exchange(entry.variables, {});
  entry.kept = {{}, draws.chains, draws.length, draws.spacing, {}};
  entry.kept.values.reserve(count * draws.chains * draws.length);
  const auto add = [&](Variable& variable, const Draws& from, size_t index) {
    if (index < from.names.size()) {
      entry.kept.names.push_back(variable.name);
      entry.kept.values.insert(entry.kept.values.end(), from.variable(index).begin(), from.variable(index).end());
    }
    entry.variables.push_back(std::move(variable));
  };
  for (size_t row = 0, own = 0, made = 0; row < whole_.size(); ++row) {
    if (made < deferred_.size() && deferred_[made] == static_cast<int>(row)) {
      later.variables[made].from_kept = true;
      add(later.variables[made], later.kept, made);
      ++made;
    } else if (own < streamed_.size() && streamed_[own] == static_cast<int>(row)) {
      if (shown_[row]) add(streamed[own], draws, own);
      ++own;
    }
  }
}

}  // namespace myriad::detail
