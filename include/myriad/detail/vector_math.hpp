// exp, log and the sine and cosine of a turn, for CPU vectors of doubles, within 3 units of the last place. Samplers
// spend most of their time here. These need no tables, and outrun glibc's vector versions, which gather from theirs.
// The coefficients are Chebyshev fits.
#pragma once

#include "myriad/detail/native.hpp"

#if !defined(__CUDACC__)
namespace myriad::detail {
inline namespace MYRIAD_TARGET {

using Doubles = Native<double>;
using DoubleBits = Native<uint64_t>;

/// Adding this rounds a number below 2^51 to a whole one, which then lies in the low bits.
inline constexpr double kRounder = 0x1.8p52;

/// Horner's rule in x^2, whose chain of dependent steps is half as long.
template <class... Higher>
MYRIAD_INLINE Doubles by_pairs(Doubles x, double even, double odd, Higher... higher) {
  if constexpr (sizeof...(higher) == 0) {
    return even + x * odd;
  } else if constexpr (sizeof...(higher) == 1) {
    return (even + x * odd) + (x * x) * (higher + ...);
  } else {
    return (even + x * odd) + (x * x) * by_pairs(x, higher...);
  }
}

/// The largest term is added last, for accuracy.
template <class... Higher>
MYRIAD_INLINE Doubles polynomial(Doubles x, double lowest, Higher... higher) {
  return lowest + x * by_pairs(x, higher...);
}

/// value 2^exponent, for a whole exponent within 2000 of 0.
MYRIAD_INLINE Doubles times_power_of_two(Doubles value, Doubles exponent) {
#if MYRIAD_X86_BYTES == 64
  return _mm512_maskz_scalef_pd(0xFF, value, exponent);
#else
  const auto power = [](Doubles rounded) { return same_bits<Doubles>((same_bits<DoubleBits>(rounded) + 1023) << 52); };
  const Doubles half = 0.5 * exponent + kRounder;
  return value * power(half) * power(exponent - (half - kRounder) + kRounder);
#endif
}

// Being static lets the compiler see which registers a call spares.
[[gnu::const, maybe_unused]] MYRIAD_OUTLINE static Doubles vector_exp(Doubles x) {
  x = x < -750 ? -750 : x;
  x = x > 750 ? 750 : x;
  const Doubles k = (x * 1.4426950408889634 + kRounder) - kRounder;
  const Doubles r = (x - k * 0x1.62e42feep-1) - k * 0x1.a39ef35793c76p-33;
  return times_power_of_two(
      polynomial(r, 1, 1.0, 0.5000000000000001, 0.16666666666666669, 0.041666666666624136, 0.008333333333330063,
                 0.001388888891720967, 0.00019841269863050506, 2.4801521302241082e-05, 2.7557268464831627e-06,
                 2.7620085455018414e-07, 2.510038319586702e-08),
      k);
}

[[gnu::const, maybe_unused]] MYRIAD_OUTLINE static Doubles vector_log(Doubles x) {
  // x is 2^exponent times a mantissa from 0.75 to 1.5; the exponent carries any infinity or NaN.
#if MYRIAD_X86_BYTES == 64
  const Doubles mantissa = _mm512_maskz_getmant_pd(0xFF, x, _MM_MANT_NORM_p75_1p5, _MM_MANT_SIGN_zero);
  Doubles exponent = _mm512_maskz_getexp_pd(0xFF, x) - _mm512_maskz_getexp_pd(0xFF, mantissa);
  exponent = x < 0 ? __builtin_nan("") : exponent;
#else
  constexpr uint64_t kThreeQuarters = 0x3FE8000000000000;
  const auto tiny = x < 0x1p-1000;
  const DoubleBits offset = same_bits<DoubleBits>(tiny ? x * 0x1p100 : x) + (uint64_t{1} << 51);
  const auto mantissa = same_bits<Doubles>((offset << 12 >> 12) + kThreeQuarters);
  Doubles exponent = same_bits<Doubles>(offset >> 52 | same_bits<uint64_t>(kRounder)) -
                     (tiny ? kRounder + 1123 : kRounder + 1023 + Doubles{});
  exponent = x > 0 ? (x < __builtin_huge_val() ? exponent : x)
                   : (x == 0 ? -__builtin_huge_val() : __builtin_nan("") + Doubles{});
#endif
  const Doubles s = (mantissa - 1) / (mantissa + 1);
  return exponent * 0.6931471805599453 + s * polynomial(s * s, 2, 0.6666666666666666, 0.400000000000078,
                                                        0.2857142856733919, 0.22222223037807243, 0.18181738454723026,
                                                        0.15388834677801916, 0.1321036048513262, 0.13604015707124079);
}

/// Of 2 pi `turns`, for `turns` from 0 to 1.
MYRIAD_INLINE void vector_circle(Doubles turns, Doubles& cosine, Doubles& sine) {
  const Doubles rounded = 4 * turns + kRounder;
  const Doubles t = 4 * turns - (rounded - kRounder);
  const auto near_sine = same_bits<DoubleBits>(
      t * polynomial(t * t, 1.5707963267948966, -0.6459640975062443, 0.07969262624604301, -0.004681754132340976,
                     0.0001604411507421909, -3.59864335298231e-06, 5.633933781537854e-08));
  const auto near_cosine = same_bits<DoubleBits>(
      polynomial(t * t, 1, -1.2337005501361697, 0.2536695079010478, -0.020863480763340773, 0.0009192602745468447,
                 -2.5202039028029178e-05, 4.710678405505227e-07, -6.329396344967424e-09));
  const auto quarter = same_bits<DoubleBits>(rounded);
  const DoubleBits swap = (near_sine ^ near_cosine) & -(quarter & 1);
  cosine = same_bits<Doubles>(near_cosine ^ swap ^ (quarter + 1) >> 1 << 63);
  sine = same_bits<Doubles>(near_sine ^ swap ^ quarter >> 1 << 63);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
#endif
