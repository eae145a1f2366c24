// Warm-up: fits the proposal to the pooled chains, tunes its size, then lets the chains settle with both frozen.
#pragma once

#include "host/chains/covariance_fit.hpp"
#include "host/chains/method.hpp"

namespace myriad::detail {

class WarmUp {
 public:
  WarmUp(Chains& chains, const LoadedModel& model, const Method& method, const WarmUpPlan& plan);

  void start();
  /// As Simulation::warm_up. Decisions fall on steps that do not depend on `limit`.
  int64_t advance(int64_t done, int64_t limit);
  /// The step at which warm-up ends, once nothing is left to adapt.
  [[nodiscard]] std::optional<int64_t> end() const {
    return phase_ == Phase::kSettle ? std::optional(round_end_) : std::nullopt;
  }
  [[nodiscard]] Phase phase() const { return phase_; }
  [[nodiscard]] const Covariance& covariance() const { return covariance_; }
  [[nodiscard]] const Covariance& metric() const { return metric_; }
  /// A launch with the proposal as it stands.
  [[nodiscard]] ChainLaunch launch(int64_t first_step, int64_t steps) const;

  void complete(Entry& entry) const;
  void serialize(const Archive& archive);

 private:
  void enter(Phase phase, int64_t done);
  void end_interval(int64_t done);
  [[nodiscard]] bool refit();
  [[nodiscard]] bool stragglers_may_hold_mass() const;
  void rescue();
  void end_tuning_round(int64_t done);

  Chains& chains_;
  const LoadedModel& model_;
  const Method& method_;
  Tuner& tuner_;
  WarmUpPlan plan_;
  CovarianceFit fit_, force_fit_;
  Buffer<double> forces_;
  PlacedCovariance placed_;

  Phase phase_ = Phase::kFit;
  int64_t round_ = 0, snapshot_ = 0, round_end_ = 0, rescued_ = 0;
  Covariance covariance_;  ///< of the chains
  Covariance metric_;      ///< that launches take: the same, unless the gradients are fitted too
  double density_ = 0;     ///< the median, in the last round
  bool stable_ = true;
};

}  // namespace myriad::detail
