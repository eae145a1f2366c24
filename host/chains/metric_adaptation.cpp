#include "host/chains/metric_adaptation.hpp"

#include <fmt/format.h>

#include "host/chains/adaptation.hpp"

namespace myriad::detail {
namespace {

/// A fit leans toward the one before as if that came from so many points, which keeps it positive definite.
constexpr double kPriorPoints = 2;

}  // namespace

MetricAdaptation::MetricAdaptation(const Chains& chains, const ModelShape& shape, const WarmUpPlan& plan,
                                   const Covariance& first)
    : chains_(chains),
      shape_(shape),
      fits_forces_(plan.fits_forces),
      fit_(plan.dense),
      force_fit_(plan.dense),
      forces_(chains.backend(), plan.fits_forces ? chains.rows().dimension * chains.stride() : 0),
      placed_(chains.backend(), first),
      covariance_(first),
      metric_(first) {}

void MetricAdaptation::add_snapshot() {
  fit_.add_snapshot(chains_, 0);
  if (fits_forces_) force_fit_.add_snapshot(chains_, forces_.data(), chains_.rows().density());
}

MetricAdaptation::Change MetricAdaptation::refit(double relative_step) {
  // Where the chains have hardly moved apart, their own step sizes tell more than their scatter does.
  const Covariance fitted = fit_.covariance(metric_, relative_step, kPriorPoints);
  const int dimension = chains_.rows().dimension;
  for (int i = 0; i < dimension; ++i) {
    if (fitted.sd(i) < kRunawaySd) continue;
    throw RunError(fmt::format(
        "{} ran off in warm-up, with an sd above {:g}: the posterior seems improper; check the prior and the data",
        shape_.parameters[i].name, kRunawaySd));
  }
  const FitChange change{.dimension = dimension,
                         .dense = fitted.dense,
                         .points = fit_.count(),
                         .sd_ratio = greatest_ratio(fitted, covariance_),
                         .centre_shift = greatest_shift(fitted, covariance_),
                         .density_change = fit_.median_density() - density_};
  density_ = fit_.median_density();
  covariance_ = fitted;
  const Covariance before = metric_;
  metric_ = fits_forces_
                ? fisher_metric(fitted, force_fit_.covariance(Covariance::unit(dimension), 1, kPriorPoints), before)
                : fitted;
  placed_ = {chains_.backend(), metric_};
  fit_.clear();
  force_fit_.clear();
  return {change.is_noise(), greatest_ratio(metric_, before)};
}

void MetricAdaptation::serialize(const Archive& archive) {
  archive("spread", covariance_);
  // Release 0.1 had no other.
  if (archive.loading()) metric_ = covariance_;
  archive("metric", metric_);
  archive("density", density_);
  fit_.serialize(archive.within("fit"));
  force_fit_.serialize(archive.within("force_fit"));
  if (archive.loading()) placed_ = {chains_.backend(), metric_};
}

}  // namespace myriad::detail
