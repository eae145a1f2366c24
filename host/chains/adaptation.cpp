#include "host/chains/adaptation.hpp"

#include <algorithm>
#include <cmath>

#include "host/summary/laws.hpp"

namespace myriad::detail {

double step_correction(double acceptance, double target, double power) {
  // A rate of 0 or 1 says which way to go, but not how far.
  constexpr double kLeastRate = 0.01;
  constexpr double kMostRate = 0.998;
  constexpr double kGreatestCorrection = 4;
  const double ratio = normal_quantile(target / 2) / normal_quantile(std::clamp(acceptance, kLeastRate, kMostRate) / 2);
  return std::clamp(std::pow(ratio, 1 / power), 1 / kGreatestCorrection, kGreatestCorrection);
}

bool FitChange::is_noise() const {
  // A proposal that is a tenth off loses about a hundredth of its efficiency.
  constexpr double kHarmless = 0.1;
  // In standard errors. The greatest of many ratios grows with the directions that are compared.
  constexpr double kRatioErrors = 2;
  constexpr double kRatioErrorsPerDirection = 1.5;
  constexpr double kShiftErrors = 5;
  constexpr double kDensityErrors = 4;
  const double error = 1 / std::sqrt(points);
  const double directions = std::sqrt(dense ? dimension : std::log(dimension));
  return std::log(sd_ratio) < kHarmless + (kRatioErrors + kRatioErrorsPerDirection * directions) * error &&
         centre_shift < kHarmless + kShiftErrors * error &&
         std::abs(density_change) < (kHarmless + kDensityErrors * error) * std::sqrt(dimension);
}

void TrajectoryLength::climb(double slope, double step_size, int64_t round, int64_t rounds) {
  // In the log of the length: two dozen rounds can change it thirtyfold.
  constexpr double kRate = 0.15;
  // Of the mean squared slope: about three rounds.
  constexpr double kMemory = 0.7;
  // On average. It bounds the cost of a step where the criterion has no peak.
  constexpr double kMostLeapfrogs = 250;
  squared_slopes_ = round == 1 ? slope * slope : kMemory * squared_slopes_ + (1 - kMemory) * slope * slope;
  if (squared_slopes_ > 0) length_ *= std::exp(kRate * slope / std::sqrt(squared_slopes_));
  length_ = std::clamp(length_, step_size / 2, kMostLeapfrogs * step_size);
  const int64_t first_half = rounds / 2;
  if (round > first_half) summed_logs_ += std::log(length_);
  if (round == rounds) length_ = std::exp(summed_logs_ / static_cast<double>(round - first_half));
}

void TrajectoryLength::serialize(const Archive& archive) {
  archive("trajectory", length_);
  archive("squared_slopes", squared_slopes_);
  archive("summed_logs", summed_logs_);
}

}  // namespace myriad::detail
