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
struct Diffusion {
  X separation, bias, drift, drift_sd;

  [[nodiscard]] MYRIAD_INLINE X distance() const { return separation * (1 - bias); }

  [[nodiscard]] MYRIAD_OUTLINE X log_density(const X time) const {
    const X spread = 1 + square(drift_sd) * time;
    const X tilt = (square(drift_sd * distance()) + drift * (2 * distance() - drift * time)) / (2 * spread);
    return tilt - 0.5 * log(spread) + log_unit_passage(time / square(separation), 1 - bias) - 2 * log(separation);
  }

  /// The log of the integral of the density times `weight + slope * time`, by two panels in the log of the time.
  [[nodiscard]] MYRIAD_OUTLINE X log_mass(X from, X to, const X weight, const X slope) const {
    // It is cut to where the density is within about exp(-40) of its value at the likeliest time. Its exponent is
    // (d - drift t)^2 / (2 t spread) + decay t.
    const X d = distance();
    const X decay = 0.5 * square(kPi / separation);
    const X likeliest = lesser(greater(d / sqrt(square(drift) + 2 * decay), from), to);
    const X depth =
        square(d - drift * likeliest) / (2 * likeliest * (1 + square(drift_sd) * likeliest)) + decay * likeliest + 40;
    const X bend = square(drift) - 2 * depth * square(drift_sd);
    const X root = d * drift + depth + sqrt(depth * (depth + 2 * d * drift + 2 * square(drift_sd * d)));
    const auto is_empty = to <= from || to <= 0;
    from = greater<X>(from, without_slopes(square(d) / root));
    to = lesser<X>(to, without_slopes(lesser<X>(depth / decay, select(bend > 0, root / bend, kInfinity))));
    const X level = without_slopes(log_density(likeliest));
    const X panel = 0.5 * log(to / from);
    const X mass = integrate(panel, [&](const X& step) {
      const auto at = [&](const X& time) { return exp(log_density(time) - level) * time * (weight + slope * time); };
      return at(from * exp(step)) + at(to * exp(-step));
    });
    return select(is_empty, -kInfinity, log(mass) + level);
  }
};

/// The log of the mean of exp(log_value(diffusion)), where the bias is uniform over that range about its own.
template <class X, class LogValue>
MYRIAD_INLINE X log_mean_over_bias(const Diffusion<X>& diffusion, const X& range, const LogValue& log_value) {
  const X central = log_value(diffusion);
  const X in_range = nan_unless<X>(diffusion.separation > 0 && diffusion.drift_sd >= 0 && range >= 0 &&
                                   diffusion.bias - 0.5 * range > 0 && diffusion.bias + 0.5 * range < 1);
  if (!any_of(range > 0)) return central + in_range;
  const X level = without_slopes(central);
  const X mean = integrate(X(1), [&](const X& share) {
    Diffusion<X> moved = diffusion;
    moved.bias += (share - 0.5) * range;
    return exp(log_value(moved) - level);
  });
  return select(range > 0 && central > -kInfinity, log(mean) + level, central) + in_range;
}

// The delay is uniform from `delay` to `delay + delay_range`. Each range that is not 0 takes a quadrature.

template <class X>
MYRIAD_INLINE X wiener_lpdf(X y, X separation, X delay, X bias, X drift, X drift_sd = 0, X bias_range = 0,
                            X delay_range = 0) {
  const X time = y - delay;
  const X value = log_mean_over_bias<X>({separation, bias, drift, drift_sd}, bias_range, [&](const Diffusion<X>& each) {
    const X plain = select(time <= 0 || y == kInfinity, -kInfinity, each.log_density(time));
    if (!any_of(delay_range > 0)) return plain;
    return X(select(delay_range > 0, each.log_mass(time - delay_range, time, 1 / delay_range, 0), plain));
  });
  return value + nan_unless<X>(delay >= 0 && delay_range >= 0);
}

/// The two tails add up to the chance that the upper bound is met first.
template <class X>
MYRIAD_INLINE X wiener_tail(Tail tail, X y, X separation, X delay, X bias, X drift, X drift_sd = 0, X bias_range = 0,
                            X delay_range = 0) {
  const X time = y - delay;
  const X earliest = time - delay_range;
  const X value = log_mean_over_bias<X>({separation, bias, drift, drift_sd}, bias_range, [&](const Diffusion<X>& each) {
    const X sure = tail == Tail::kLower ? each.log_mass(0, earliest, 1, 0) : each.log_mass(time, kInfinity, 1, 0);
    if (!any_of(delay_range > 0)) return sure;
    const X rate = sign_of(tail) / delay_range;
    return X(log_sum_exp(sure, each.log_mass(earliest, time, (tail == Tail::kLower ? time : earliest) * rate, -rate)));
  });
  return value + nan_unless<X>(delay >= 0 && delay_range >= 0);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail::formulas
// NOLINTEND(performance-unnecessary-value-param)

namespace myriad::distributions {

MYRIAD_PUBLIC_DENSITY(wiener_lpdf)
MYRIAD_PUBLIC_FORMULA(sum_elements, wiener_lcdf_unnorm, wiener_tail, detail::formulas::Tail::kLower, )
MYRIAD_PUBLIC_FORMULA(sum_elements, wiener_lccdf_unnorm, wiener_tail, detail::formulas::Tail::kUpper, )

}  // namespace myriad::distributions
