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
  std::vector<VariableInfo> variables(shape.parameters.size() + shape.generated.size());
  std::set<std::string> parameters;
  for (const ParameterShape& parameter : shape.parameters) {
    variables[parameter.row] = {.name = parameter.name, .discrete = parameter.support == SupportKind::kInteger};
    parameters.insert(container_of(parameter.name));
  }
  const double rounding = 8 * (single ? FLT_EPSILON : DBL_EPSILON);
  for (const ReportedShape& reported : shape.generated) {
    variables[reported.row] = {.name = reported.name,
                               .discrete = true,
                               .rounding = reported.may_be_constant ? rounding : 0,
                               .is_parameter = parameters.contains(container_of(reported.name))};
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

void Generator::run(const std::vector<std::span<const double>>& parameters, const std::vector<double*>& outputs,
                    const DrawPlaces& places, int threads, std::vector<Warning>& warnings) const {
  // So many consecutive draws fill a line of the cache.
  constexpr int64_t kDrawsAtOnce = 8;
  const int64_t chains = places.chains;
  const int64_t length = places.length;
  std::optional<HostGeneration> host;
  if (on_host_) host.emplace(*model_.stan(), places.seed, program_->outputs);
  std::deque<HostRunner> runners;
  for (int thread = 0; thread < threads; ++thread) runners.emplace_back(*program_);
  const int lanes = runners[0].lanes();
  // By thread: [row][draw][lane].
  std::vector<std::vector<double>> blocks(threads);
  const auto run_pack = [&](int thread, int64_t first, int64_t from, int64_t draws) {
    HostRunner& runner = runners[thread];
    std::vector<double>& block = blocks[thread];
    block.resize(rows_.size() * draws * lanes);
    const int64_t count = std::min<int64_t>(lanes, chains - first);
    std::vector<uint32_t> numbers(lanes);
    for (int64_t draw = 0; draw < draws; ++draw) {
      const int64_t step = places.first_step + (from + draw) * places.step_spacing;
      for (int lane = 0; lane < lanes; ++lane) {
        const int64_t chain = first + std::min<int64_t>(lane, count - 1);
        numbers[lane] = static_cast<uint32_t>(chain * places.chain_spacing);
        for (int i = 0; i < std::ssize(parameters); ++i)
          runner.input(i)[lane] = parameters[i][chain * length + from + draw];
      }
      runner.run({places.seed, Purpose::kGenerated, step, 0}, numbers);
      for (int lane = 0; host && lane < count; ++lane)
        host->complete({{runner.input(program_->inputs) + lane, 0, lanes}, numbers[lane], 1, step, 1, 1});
      for (int v = 0; v < std::ssize(rows_); ++v)
        std::copy_n(runner.output(on_host_ ? rows_[v] : v), lanes, &block[(v * draws + draw) * lanes]);
    }
    for (int64_t v = 0; v < std::ssize(rows_); ++v) {
      for (int lane = 0; lane < count; ++lane) {
        double* to = outputs[v] + (first + lane) * length + from;
        const double* own = &block[v * draws * lanes + lane];
        for (int64_t draw = 0; draw < draws; ++draw) to[draw] = own[draw * lanes];
      }
    }
  };
  const int64_t packs = divide_up(chains, lanes);
  for (int64_t done = 0; done < length; done += kDrawsAtOnce * threads) {
    stop_if_asked();
    parallel_for(threads, packs * threads, [&](int64_t task, int thread) {
      const int64_t from = done + task / packs * kDrawsAtOnce;
      if (from < length) run_pack(thread, task % packs * lanes, from, std::min(kDrawsAtOnce, length - from));
    });
    if (host) host->rethrow();
  }
  if (host) host->add_warning(warnings, {});
}

Entry summarise_generated(Backend& backend, const Draws& draws, const std::vector<VariableInfo>& variables,
                          int max_lag) {
  Entry entry = summarise_held_draws(backend, draws, variables, {.max_lag = max_lag});
  summarise_draws(entry, draws, backend, 1, stop_if_asked);
  entry.kept = {};
  return entry;
}

}  // namespace myriad::detail
