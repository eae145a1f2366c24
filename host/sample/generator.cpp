#include "host/sample/generator.hpp"

#include <algorithm>
#include <cfloat>
#include <numeric>
#include <set>

#include "host/base/cancellation.hpp"
#include "host/base/validate.hpp"
#include "host/draws/draw_summary.hpp"
#include "host/draws/held_draws.hpp"
#include "host/sample/host_generation.hpp"
#include "host/tracing/program_memory.hpp"
#include "kernels/cpu/parallel.hpp"

namespace myriad::detail {

std::vector<VariableInfo> variables_of(const ModelShape& shape, bool single) {
  const auto stem = [](const std::string& name) { return name.substr(0, name.find_first_of("[.")); };
  std::vector<VariableInfo> variables(shape.parameters.size() + shape.generated.size());
  std::set<std::string> parameters;
  for (const ParameterShape& parameter : shape.parameters) {
    variables[parameter.row] = {.name = parameter.name, .discrete = parameter.support == SupportKind::kInteger};
    parameters.insert(stem(parameter.name));
  }
  const double rounding = 8 * (single ? FLT_EPSILON : DBL_EPSILON);
  for (const ReportedShape& reported : shape.generated) {
    variables[reported.row] = {.name = reported.name,
                               .discrete = true,
                               .rounding = reported.may_be_constant ? rounding : 0,
                               .is_parameter = parameters.contains(stem(reported.name))};
  }
  return variables;
}

Generator::Generator(const LoadedModel& model, std::vector<int> rows) : model_(model), rows_(std::move(rows)) {
  require(model.traced() != nullptr,
          model.name() + " branches on a Real, so it cannot be traced, which this command needs");
  try {
    program_ = model.report_from_parameters(rows_).program(Routine::kReport, false, kCpuLayout);
    on_host_ = model.stan() != nullptr && model.stan()->generates_on_host();
    if (!on_host_) return;
    std::vector<int> all(model.whole_shape().parameters.size() + model.whole_shape().generated.size());
    std::iota(all.begin(), all.end(), 0);
    program_ = model.report_from_parameters(all).program(Routine::kReport, false, kCpuLayout);
  } catch (const GraphTooLarge&) {
    throw InputError(model.too_large_to_trace());
  }
}

Draws Generator::run(const std::vector<std::span<const double>>& parameters, int64_t chains, int64_t length,
                     const DrawPlaces& places, int threads, std::vector<Warning>& warnings) const {
  // So many consecutive draws fill a line of the cache.
  constexpr int64_t kDrawsAtOnce = 8;
  const std::vector<VariableInfo> variables = variables_of(model_.whole_shape(), false);
  Draws draws{{}, chains, length, places.step_spacing, std::vector<double>(rows_.size() * chains * length)};
  for (const int row : rows_) draws.names.push_back(variables[row].name);
  std::optional<HostGeneration> host;
  if (on_host_) host.emplace(*model_.stan(), places.seed, program_->outputs);
  std::deque<HostRunner> runners;
  for (int thread = 0; thread < threads; ++thread) runners.emplace_back(*program_);
  const int lanes = runners[0].lanes();
  const auto run_pack = [&](HostRunner& runner, int64_t first, int64_t draw) {
    const int64_t count = std::min<int64_t>(lanes, chains - first);
    const int64_t step = places.first_step + draw * places.step_spacing;
    std::vector<uint32_t> numbers(lanes);
    for (int lane = 0; lane < lanes; ++lane) {
      const int64_t chain = first + std::min<int64_t>(lane, count - 1);
      numbers[lane] = static_cast<uint32_t>(chain * places.chain_spacing);
      for (int i = 0; i < std::ssize(parameters); ++i) runner.input(i)[lane] = parameters[i][chain * length + draw];
    }
    runner.run({places.seed, Purpose::kGenerated, step, 0}, numbers);
    for (int lane = 0; host && lane < count; ++lane)
      host->complete({{runner.input(program_->inputs) + lane, 0, lanes}, numbers[lane], 1, step, 1, 1});
    for (int64_t v = 0; v < std::ssize(rows_); ++v) {
      const double* values = runner.output(on_host_ ? rows_[v] : static_cast<int>(v));
      for (int lane = 0; lane < count; ++lane) draws.values[(v * chains + first + lane) * length + draw] = values[lane];
    }
  };
  const int64_t packs = divide_up(chains, lanes);
  for (int64_t done = 0; done < length; done += kDrawsAtOnce * threads) {
    stop_if_asked();
    parallel_for(threads, packs * threads, [&](int64_t task, int thread) {
      const int64_t from = done + task / packs * kDrawsAtOnce;
      for (int64_t draw = from; draw < std::min(length, from + kDrawsAtOnce); ++draw)
        run_pack(runners[thread], task % packs * lanes, draw);
    });
    if (host) host->rethrow();
  }
  if (host) host->add_warning(warnings, {});
  return draws;
}

Entry summarise_generated(Backend& backend, const Draws& draws, const std::vector<VariableInfo>& variables,
                          int max_lag) {
  Entry entry = summarise_held_draws(backend, draws, variables, {.max_lag = max_lag});
  summarise_draws(entry, draws, backend, 1, stop_if_asked);
  entry.kept = {};
  return entry;
}

}  // namespace myriad::detail
