// The log normalising constant, from weights against a density that is fitted late in warm-up.
#pragma once

#include "host/chains/covariance_fit.hpp"

namespace myriad::detail {

/// Throws if the estimator cannot serve this model.
void validate_evidence(const SampleSettings& settings, const LoadedModel& model);

class EvidenceEstimator {
 public:
  EvidenceEstimator(Chains& chains, Evidence kind, const ModelShape& shape);

  /// The first step after `done` at which to `observe`: evenly, over the last third of a warm-up that ends at `end`.
  [[nodiscard]] int64_t next_snapshot(int64_t done, int64_t end) const;
  void observe(bool last);
  /// The launch that weighs the draws of `sampling`.
  [[nodiscard]] ChainLaunch launch(ChainLaunch sampling) const;
  void complete(Entry& entry, const Variable& weights) const;
  void serialize(const Archive& archive);

 private:
  [[nodiscard]] double log_constant() const;

  Chains& chains_;
  bool importance_;
  const ModelShape& shape_;
  CovarianceFit fit_;
  Buffer<int> parameter_rows_;
  Covariance covariance_;
  PlacedCovariance placed_;
  double peak_ = 0;  ///< about the greatest log density
};

}  // namespace myriad::detail
