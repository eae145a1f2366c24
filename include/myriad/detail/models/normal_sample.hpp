#pragma once

#include <myriad/model.hpp>

namespace myriad::models {

/// All that a normal likelihood needs of its observations.
struct NormalSample {
  double n, mean, squares;

  static NormalSample of(const Vector& y) {
    NormalSample sample{static_cast<double>(y.size()), 0, 0};
    for (const double value : y) sample.mean += (value - y[0]) / sample.n;
    sample.mean += y[0];
    for (const double value : y) sample.squares += square(value - sample.mean);
    return sample;
  }

  [[nodiscard]] MYRIAD_FN auto squares_about(const auto& mu) const { return squares + n * square(mu - mean); }

  [[nodiscard]] MYRIAD_FN auto log_likelihood(const auto& mu, const auto& precision) const {
    return n * (0.5 * log(precision) - kLogRootTwoPi) - 0.5 * precision * squares_about(mu);
  }
};

}  // namespace myriad::models
