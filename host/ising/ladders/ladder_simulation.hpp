#pragma once

#include "host/ising/ladders/tempering.hpp"
#include "host/ising/lattice_stage.hpp"

namespace myriad::detail {

/// All the temperatures of one size of a glass, or of a tempering run. Every member of the team records all chains.
class LadderSimulation final : public LatticeStage {
 public:
  LadderSimulation(const RunContext& context, const IsingSettings& settings, int64_t first_entry, const Stage& stage);

  void start() override;
  int64_t warm_up(int64_t done, int64_t limit) override;
  void skip(int64_t first_step, int64_t steps) override { advance({first_step, steps, 1, nullptr, 0}, true); }
  void sample(int64_t first_step, int64_t thin, Window window, std::span<const Recording> recordings) override;
  std::vector<double> latest_draws(size_t index, int64_t count) override;
  uint64_t state_hash(size_t index) override { return context_.team.sum(storage_->hash(index)); }
  void revise(size_t index, Summary& summary, const Recorder& recorder) override;
  Outlook outlook() override;
  void complete(size_t index, Entry& entry, const Recorder& recorder, const Draws& kept) override;
  std::vector<StoredArray> arrays() override;
  void serialize(const Archive& archive) override;
  std::vector<uint8_t> read_rows(size_t index, int64_t first, int64_t count) override;
  void check(std::span<Entry> entries, const RunLoop& loop) override;

 private:
  /// Swaps are `counted` only while sampling.
  void advance(const Sweeps& sweeps, bool counted);
  /// Leaves the draws in `values_`.
  void draw(int64_t first_step, int64_t draws, int64_t thin, bool counted);
  void check_twins(std::span<Entry> entries);

  const RunContext& context_;
  const IsingSettings& settings_;
  const Stage& stage_;
  LadderProblem problem_;
  std::unique_ptr<LadderStorage> storage_;
  LadderObservation observation_;
  Buffer<Tally> tallies_;
  Buffer<double> values_;
  std::optional<Tempering> tempering_;
};

}  // namespace myriad::detail
