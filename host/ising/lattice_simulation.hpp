#pragma once

#include <memory>

#include "host/ising/defaults.hpp"
#include "host/ising/histogram.hpp"
#include "host/ising/traps.hpp"
#include "host/run/run_loop.hpp"

namespace myriad::detail {

std::vector<VariableInfo> ising_variables(const IsingSettings& settings);

/// The chains of one temperature.
class LatticeSimulation final : public Simulation {
 public:
  /// `index` counts the run's entries, each of which has random streams of its own. The model has that entry's size.
  /// Every member of the team records all chains, since a tally is tiny beside the sweep that made it.
  LatticeSimulation(const RunContext& context, const IsingSettings& settings, size_t index, int64_t chunk);

  void start() override;
  int64_t warm_up(int64_t done, int64_t limit) override;
  void sample(int64_t first_step, Window window, std::span<const Recording> recordings) override;
  std::vector<double> latest_draws(size_t, int64_t count) override;
  uint64_t state_hash(size_t) override { return team_.sum(storage_ ? storage_->hash() : 0); }
  void complete(size_t, Entry& entry, const Recorder& recorder, const Draws& kept) override;

  std::vector<StoredArray> arrays() override;
  void serialize(const Archive& archive) override;

  /// Rows of the first chain, a byte for each site, for all members.
  std::vector<uint8_t> read_rows(int64_t first, int64_t count);

  /// If the finished entry could be trapped by its ordered start, tries others. That overwrites the chains.
  void scout(Entry& entry);

  /// For each chain and draw of a chunk.
  static constexpr double kBytesPerDraw = sizeof(Tally) + kIsingVariables * sizeof(double);

 private:
  void advance(const Sweeps& sweeps);
  /// Takes `draws` times `thin` steps, and leaves the draws in `values_`.
  void measure(int64_t first_step, int64_t draws, int64_t thin);
  /// Starts the chains again at `step`, which it moves on.
  Scouts run_scouts(const LatticeStart& start, int64_t& step, int64_t settling, int64_t draws);

  Backend& backend_;
  Team team_;
  const IsingSettings& settings_;
  const Plan& plan_;
  const UpdateKind& update_;
  double beta_;
  Grid grid_;
  FixedPointField field_;
  Wave wave_;
  std::optional<EnergyHistogram> histogram_;
  int64_t stride_;
  bool packed_;
  Share chains_;
  std::unique_ptr<SpinStorage> storage_;  ///< null for a member with no chains
  LatticeSteps steps_;
  Buffer<Tally> tallies_;
  Buffer<double> values_;
};

/// Whether chains lie 32 to a word.
bool packs_chains(const IsingSettings& settings, const Grid& grid, int64_t chains);

}  // namespace myriad::detail
