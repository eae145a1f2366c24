#pragma once

#include <memory>

#include "host/ising/layout.hpp"
#include "host/run/run_loop.hpp"

namespace myriad::detail {

std::vector<VariableInfo> ising_variables(const IsingModel& model);

/// The chains of one temperature.
class LatticeSimulation final : public Simulation {
 public:
  /// `index` counts in `settings.betas`; each temperature has random streams of its own.
  LatticeSimulation(Backend& backend, const IsingSettings& settings, const Plan& plan, size_t index, int64_t chunk);

  void start() override;
  int64_t warm_up(int64_t done, int64_t limit) override;
  void sample(int64_t first_step, Window window, const Recording& recording) override;
  std::vector<double> latest_draws(int64_t count) override;
  uint64_t state_hash() override { return layout_->hash(); }
  void complete(Entry& entry, const Recorder& recorder) override;

  [[nodiscard]] Layout& layout() { return *layout_; }

  /// For each chain and draw of a chunk.
  static constexpr double kBytesPerDraw = sizeof(Tally) + kIsingVariables * sizeof(double);

 private:
  Backend& backend_;
  const IsingSettings& settings_;
  const Plan& plan_;
  double beta_;
  Grid grid_;
  FixedPointField field_;
  int64_t stride_;
  std::unique_ptr<Layout> layout_;
  Buffer<Tally> tallies_;
  Buffer<double> values_;
};

/// What `Start::kAuto` comes to.
Start resolve_start(const IsingSettings& settings, double beta);

}  // namespace myriad::detail
