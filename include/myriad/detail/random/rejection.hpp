// Variates drawn by rejection. Attempt k of a draw takes block k at the draw's address, so a chain's value does not
// depend on how long the others in its pack take. A parameter out of range gives NaN.
#pragma once

#include "myriad/detail/random/variates.hpp"
#include "myriad/model/densities.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

/// Each attempt succeeds more often than not, so only parameters out of range use them all.
inline constexpr uint32_t kMaxAttempts = 200;

/// Whether margin > -3 d (log(1 + t) - t + t^2 / 2 - t^3 / 3), for t above -1. The right side is 3 d times the integral
/// of s^3 / (1 + s) up to t. A tangent and a chord of 1 / (1 + s) bound it so closely that log is rarely needed.
template <class T>
MYRIAD_INLINE Mask<T> passes_gamma_test(const Mask<T>& open, const Lanes<T>& margin, const Lanes<T>& d,
                                        const Lanes<T>& t) {
  const Lanes<T> quartic = 0.75 * d * square(t * t);
  const Mask<T> surely = open && margin * (1 + t) > quartic * (1 + 0.2 * t);
  const Mask<T> perhaps = open && !surely && margin * (1 + 0.8 * t) > quartic;
  if (!any(perhaps)) return surely;
  return surely || (perhaps && margin > -3 * d * (log(1 + t) - t * (1 - t * (0.5 - t * (1.0 / 3)))));
}

/// Marsaglia and Tsang (2000), for a shape of 1 or more and rate 1.
template <class T>
MYRIAD_OUTLINE Lanes<T> standard_gamma(const Address at, const Bits lanes, const Lanes<T> shape) {
  using Real = Lanes<T>;
  const Real d = shape - 1.0 / 3;
  // The accept test allows for the c that is used, so it need be no more accurate than that test.
  const Real c = convert<T>(1 / sqrt(convert<float>(9 * d)));
  Real result = kNotANumber;
  Mask<T> open = shape >= 1 && shape < kInfinity;
  NormalPair<Real> normals{0, 0};
  for (uint32_t attempt = 0; attempt < kMaxAttempts && any(open); ++attempt) {
    const RandomBlock<Bits> bits = pack_block(at, lanes, attempt);
    if (attempt % 2 == 0) normals = exact_normals<T>(bits);
    const Real z = attempt % 2 == 0 ? normals.first : normals.second;
    // The accept test takes the 24 bits that the normal leaves.
    const Bits spare =
        bits.word[0] << 26 | (bits.word[1] & 63) << 20 | (bits.word[2] & 63) << 14 | (bits.word[3] & 63) << 8 | 128;
    const Real t = c * z;
    const Real margin = 0.5 * z * z - 4.5 * d * t * t - convert<T>(log_uniform(spare));
    const Mask<T> accept = passes_gamma_test(open && t > -1, margin, d, t);
    result = select(accept, d * (1 + t) * square(1 + t), result);
    open = open && !accept;
  }
  return result;
}

/// The counts from 0 to `most` whose probabilities follow P(k + 1) / P(k) = (top - fall k) / (k + 1).
struct CountLaw {
  using Real = Lanes<double>;
  Real mean, sd, most;
  Real top, fall, log_zero;
  bool binomial;

  [[nodiscard]] MYRIAD_OUTLINE Real log_probability(const Real& k) const {
    return binomial ? binomial_lpmf(k, most, mean / most) : poisson_lpmf(k, mean);
  }
};

/// Inversion for a mean below 10; above it, Hormann's (1993) transformed rejection with the constants of his BTRS and
/// PTRS.
MYRIAD_OUTLINE inline Lanes<double> draw_count(const Address at, const Bits lanes, const CountLaw law) {
  using Real = Lanes<double>;
  const Mask<double> small = law.mean >= 0 && law.mean < 10;
  Real result = select(small, 0, kNotANumber);
  const RandomBlock<Bits> first = pack_block(at, lanes, 0);
  Real probability = exp(select(small, law.log_zero, 0));
  Real left = select(small, unit_uniform<double>(first.word[0], first.word[1]) - probability, 0);
  for (uint32_t k = 0; k < kMaxAttempts && any(left > 0); ++k) {
    result += select(left > 0 && result < law.most, 1, 0);
    probability *= (law.top - law.fall * k) / (k + 1);
    left = select(left > 0 && probability > 0, left - probability, 0);
  }

  Mask<double> open = law.mean >= 10 && law.mean < kInfinity;
  if (!any(open)) return result;
  const Real p = law.mean / law.most;
  const Real b = (law.binomial ? 1.15 : 0.931) + 2.53 * law.sd;
  const Real a = law.binomial ? -0.0873 + 0.0248 * b + 0.01 * p : -0.059 + 0.02483 * b;
  const Real log_height = law.binomial ? log((2.83 + 5.1 / b) * law.sd) + law.log_probability(floor(law.mean + p))
                                       : log(1.1239 + 1.1328 / (b - 3.4));
  for (uint32_t attempt = 1; attempt < kMaxAttempts && any(open); ++attempt) {
    const RandomBlock<Bits> bits = pack_block(at, lanes, attempt);
    const Real u = unit_uniform<double>(bits.word[0], bits.word[1]) - 0.5;
    const Real edge = 0.5 - abs(u);
    const Real k = floor((2 * a / edge + b) * u + law.mean + (law.binomial ? 0.5 : 0.43));
    const Mask<double> inside = open && k >= 0 && k <= law.most;
    const Real height = log(unit_uniform<double>(bits.word[2], bits.word[3]) / abs(a / (edge * edge) + b)) + log_height;
    const Mask<double> accept = inside && height <= law.log_probability(select(inside, k, 0));
    result = select(accept, k, result);
    open = open && !accept;
  }
  return result;
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
