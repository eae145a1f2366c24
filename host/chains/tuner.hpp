// What differs between samplers in warm-up and in a launch. A tuner holds the step size and whatever else it tunes.
#pragma once

#include "host/chains/chains.hpp"
#include "host/chains/warm_up_plan.hpp"

namespace myriad::detail {

/// Checkpoints store these by number: add, never reorder.
enum class Phase : uint8_t {
  kFit,     ///< the covariance is fitted to the chains, while each finds its own step size
  kTune,    ///< one step size is found for all
  kSettle,  ///< nothing changes; sampling is done in this phase too
};

class Tuner {
 public:
  Tuner() = default;
  Tuner(const Tuner&) = delete;
  Tuner& operator=(const Tuner&) = delete;
  virtual ~Tuner() = default;

  [[nodiscard]] virtual WarmUpPlan plan(const WarmUpRequest& request) const = 0;
  /// Sets the kernel and its parameters, and the gain if chains are to adapt their own step sizes.
  virtual void configure(ChainLaunch& launch, Phase phase) const = 0;
  /// The best step size at a normal target whose covariance has been fitted.
  [[nodiscard]] virtual double ideal_scale() const { return 1; }
  /// Learns from the chains' counters after round `round` of `rounds` in Phase::kTune, counted from 1.
  virtual void end_round(const Chains& /*chains*/, int64_t /*round*/, int64_t /*rounds*/) {}
  /// What was tuned, for the result. Empty where there is no step size.
  [[nodiscard]] virtual std::vector<NamedValue> tuned() const { return {}; }
  virtual void serialize(const Archive& archive) { archive("scale", scale_); }

  /// The step size, in units of the covariance.
  [[nodiscard]] double scale() const { return scale_; }
  void set_scale(const Chains& chains, double scale) {
    scale_ = scale;
    chains.fill(chains.rows().scale(0), chains.rows().updates, scale);
  }

 private:
  double scale_ = 1;
};

}  // namespace myriad::detail
