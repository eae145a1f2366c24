// A model's chains as the run loop drives them.
#pragma once

#include "host/chains/evidence.hpp"
#include "host/chains/warm_up.hpp"
#include "host/sample/edges.hpp"
#include "host/sample/host_generation.hpp"
#include "host/sample/variable_choice.hpp"

namespace myriad::detail {

/// The method, the starts and the variables of a run.
struct SamplingTask {
  SamplingTask(const SampleSettings& settings, const LoadedModel& model, std::vector<Warning> earlier_notes);

  const SampleSettings& settings;
  const LoadedModel& model;
  Method method;
  StateRows rows;
  std::vector<Warning> notes;  ///< on the starts
  std::vector<double> starts;
  /// As DrawLayout says; the extras are the evidence's weight, then the events' indicators.
  std::vector<VariableInfo> variables;
  std::vector<Comparison> comparisons;

  bool has_records;  ///< of the sampler, after the variables

  [[nodiscard]] int64_t draw_rows() const {
    return std::ssize(variables) + (has_records ? std::ssize(kSamplerRecords) : 0);
  }
  /// Whether a chunk's draws must all be in memory at once.
  [[nodiscard]] bool holds_draws(BackendKind backend, const Evaluation& evaluation) const {
    const bool sums_inside =
        model.shape().sums_own_draws && !evaluation.by_programs() && draw_rows() == model.dimension();
    return (backend == BackendKind::kCuda && !sums_inside) || !settings.draws_file.empty() ||
           !settings.stan_csv_folder.empty() || settings.draw_sink != nullptr;
  }
};

class ModelSimulation final : public Simulation {
 public:
  ModelSimulation(const RunContext& context, const SamplingTask& task, const Evaluation& evaluation,
                  const WarmUpPlan& warm_up, const VariableChoice& choice, const RecorderShape& shape);

  void start() override;
  int64_t warm_up(int64_t done, int64_t limit) override;
  void skip(int64_t first_step, int64_t steps) override;
  void sample(int64_t first_step, int64_t thin, Window window, std::span<const Recording> recordings) override;
  std::vector<double> latest_draws(size_t, int64_t count) override;
  uint64_t state_hash(size_t) override { return chains_.hash(); }
  void complete(size_t, Entry& entry, const Recorder& recorder, const Draws& kept) override;
  void examine(Entry& entry, const Recorder& recorder, const Draws& kept) override;
  void finish(Entry& entry, const Draws& kept, const Draws& records) override;
  bool cannot_move() override;
  std::vector<StoredArray> arrays() override { return {chains_.stored()}; }
  void serialize(const Archive& archive) override;

  [[nodiscard]] const Covariance& metric() const { return warm_up_.metric(); }

 private:
  int64_t advance_warm_up(int64_t done, int64_t limit);
  void stop_at_errors() const;
  void add_probabilities(Entry& entry) const;
  void check_rounding(Entry& entry, const DrawsByRow& kept) const;

  const RunContext& context_;
  const SamplingTask& task_;
  const VariableChoice& choice_;
  int64_t chain_spacing_;  ///< of the kept chains
  Chains chains_;
  WarmUp warm_up_;
  std::optional<EvidenceEstimator> evidence_;
  std::optional<HostGeneration> generation_;
  Buffer<Comparison> comparisons_;
  Buffer<double> draws_;
};

}  // namespace myriad::detail
