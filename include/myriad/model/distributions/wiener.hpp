// The time at which a diffusion first meets the upper of two bounds, after Navarro and Fuss (2009).
#pragma once

#include "myriad/model/distributions/normal_functions.hpp"

// NOLINTBEGIN(performance-unnecessary-value-param): as in densities.hpp
namespace myriad::detail::formulas {
inline namespace MYRIAD_TARGET {

/// Below this time, between bounds 1 apart, the series of images converges faster than Fourier's.
MYRIAD_CONSTANT double kShortTime = 0.5;

/// With no drift, between bounds 1 apart, from `gap` below the upper.
template <class X>
MYRIAD_OUTLINE X log_unit_passage(const X time, const X gap) {
  const X rate = 2 / time;
  X images = gap;
  for (int k = 1; k <= 3; ++k)
    images += (gap + 2 * k) * exp(-k * (k + gap) * rate) + (gap - 2 * k) * exp(-k * (k - gap) * rate);
  const X decay = -0.5 * kPi * kPi * time;
  X waves = sin(kPi * gap);
  for (int k = 2; k <= 4; ++k) waves += k * sin(k * kPi * gap) * exp((k * k - 1) * decay);
  return select(time < kShortTime, log(images) - 0.25 * square(gap) * rate - 1.5 * log(time) - kLogRootTwoPi,
                log(waves) + decay + kLogPi);
}

/// The start is `bias` of the way up, and the drift is normal with that mean and standard deviation.
template <class X>
MYRIAD_INLINE X wiener_lpdf(X y, X separation, X delay, X bias, X drift, X drift_sd = 0) {
  const X time = y - delay;
  const X distance = separation * (1 - bias);
  const X spread = 1 + square(drift_sd) * time;
  const X tilt =
      (square(drift_sd * distance) + drift * (2 * distance - drift * time)) / (2 * spread) - 0.5 * log(spread);
  const X value = tilt + log_unit_passage(time / square(separation), 1 - bias) - 2 * log(separation);
  return select(time <= 0 || y == kInfinity, -kInfinity, value) +
         nan_unless<X>(separation > 0 && delay >= 0 && bias > 0 && bias < 1 && drift_sd >= 0);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail::formulas
// NOLINTEND(performance-unnecessary-value-param)

namespace myriad::distributions {

MYRIAD_PUBLIC_DENSITY(wiener_lpdf)

}  // namespace myriad::distributions
