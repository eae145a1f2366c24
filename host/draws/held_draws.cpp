#include "host/draws/held_draws.hpp"

#include <algorithm>

#include "host/base/cancellation.hpp"

namespace myriad::detail {
namespace {

/// Through the same kernels as a run's draws.
void record_held(Backend& backend, const Draws& draws, Recorder& recorder) {
  const int64_t series = draws.chains * std::ssize(draws.names);
  const int64_t chunk = recorder.shape().chunk;
  // Rows are not padded: the idle lanes of a pack read on into their neighbours, and nothing uses what they sum.
  Buffer<double> buffer(backend, chunk * series + kChainTile);
  std::vector<double> block(chunk * series);
  while (recorder.draws() < draws.length) {
    const Window window{recorder.draws(), std::min(chunk, draws.length - recorder.draws())};
    for (int64_t i = 0; i < series; ++i) {
      for (int64_t t = 0; t < window.count; ++t)
        block[t * series + i] = draws.values[i * draws.length + window.first + t];
    }
    stop_if_asked();
    buffer.upload(block);
    backend.record(recorder.recording(), {buffer.data(), series, draws.chains}, window);
    recorder.advance(window.count);
  }
}

}  // namespace

RecorderShape shape_for(const Draws& draws, const SummarySettings& settings) {
  constexpr int64_t kValuesAtOnce = int64_t{1} << 20;
  const auto variables = static_cast<int>(draws.names.size());
  return {.chains = draws.chains,
          .draws = draws.length,
          .variables = variables,
          .traced = variables,
          .max_lag = settings.max_lag,
          .batch_size = settings.batch_size.value_or(0),
          .chunk = std::clamp<int64_t>(kValuesAtOnce / (draws.chains * variables), 1, draws.length),
          .exhaustive = true};
}

Entry summarise_held_draws(Backend& backend, const Draws& draws, const std::vector<VariableInfo>& variables,
                           const SummarySettings& settings) {
  Recorder recorder(backend, shape_for(draws, settings));
  record_held(backend, draws, recorder);
  return make_entry(summarise(recorder, variables, settings, draws.spacing), std::nullopt);
}

}  // namespace myriad::detail
