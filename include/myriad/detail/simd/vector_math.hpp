// exp, log and the sine and cosine of a turn, for CPU lanes of doubles, within 3 units of the last place. Samplers
// spend most of their time here. These need no tables, and outrun glibc's vector versions, which gather from theirs.
// Each works on a whole pack, so that its four vectors hide each other's latency. The coefficients are Chebyshev fits.
#pragma once

#include "myriad/detail/simd/lanes.hpp"

#if !defined(__CUDACC__)
namespace myriad::detail {
inline namespace MYRIAD_TARGET {

using Doubles = Lanes<double>;
using DoubleBits = Lanes<uint64_t>;

/// Adding this rounds a number below 2^51 to a whole one, which then lies in the low bits.
inline constexpr double kRounder = 0x1.8p52;

template <class... Higher>
MYRIAD_INLINE Doubles polynomial(const Doubles& x, double lowest, Higher... higher) {
  if constexpr (sizeof...(higher) == 0) {
    return lowest;
  } else {
    return lowest + x * polynomial(x, higher...);
  }
}

/// value 2^exponent, for a whole exponent within 2000 of 0.
template <class T>
MYRIAD_INLINE Lanes<T> times_power_of_two(const Lanes<T>& value, const Lanes<T>& exponent) {
#if MYRIAD_X86_BYTES == 64
  MYRIAD_EACH_PART(Lanes<T>, _mm512_maskz_scalef_pd(0xFF, value.part[i], exponent.part[i]));
#else
  const Doubles half = 0.5 * exponent + (kRounder + 1023);
  const Doubles rest = exponent - (half - (kRounder + 1023)) + (kRounder + 1023);
  return value * reinterpret<T>(reinterpret<uint64_t>(half) << 52) * reinterpret<T>(reinterpret<uint64_t>(rest) << 52);
#endif
}

MYRIAD_INLINE Doubles inlined_exp(const Doubles& power) {
  const Doubles raised = Doubles::choose(power < -750, -750, power);
  const Doubles x = Doubles::choose(raised > 750, 750, raised);
  const Doubles k = (x * 1.4426950408889634 + kRounder) - kRounder;
  const Doubles r = (x - k * 0x1.62e42feep-1) - k * 0x1.a39ef35793c76p-33;
  return times_power_of_two(
      polynomial(r, 1, 1.0, 0.5000000000000001, 0.16666666666666669, 0.041666666666624136, 0.008333333333330063,
                 0.001388888891720967, 0.00019841269863050506, 2.4801521302241082e-05, 2.7557268464831627e-06,
                 2.7620085455018414e-07, 2.510038319586702e-08),
      k);
}

/// The log of 2^-shift x, for a finite x above 2^-1000.
MYRIAD_INLINE Doubles ordinary_log(const Doubles& x, const Doubles& shift = 0) {
  // x is 2^exponent times a mantissa from 0.75 to 1.5.
  constexpr uint64_t kThreeQuarters = 0x3FE8000000000000;
  const DoubleBits offset = reinterpret<uint64_t>(x) + (uint64_t{1} << 51);
  const Doubles mantissa = reinterpret<double>((offset << 12 >> 12) + kThreeQuarters);
  const Doubles exponent =
      reinterpret<double>(offset >> 52 | same_bits<uint64_t>(kRounder)) - (shift + (kRounder + 1023));
  const Doubles s = (mantissa - 1) / (mantissa + 1);
  return exponent * 0.6931471805599453 + s * polynomial(s * s, 2, 0.6666666666666666, 0.400000000000078,
                                                        0.2857142856733919, 0.22222223037807243, 0.18181738454723026,
                                                        0.15388834677801916, 0.1321036048513262, 0.13604015707124079);
}

MYRIAD_INLINE Doubles inlined_log(const Doubles& x) {
  constexpr double kEndless = __builtin_huge_val();
  const Mask<double> large = x > 0x1p-1000;
  const bool rare = any(!(large && x < kEndless));
  const Doubles finite = ordinary_log(rare ? Doubles::choose(large, x, x * 0x1p100) : x,
                                      rare ? Doubles::choose(large, 0, 100) : Doubles(0));
  if (!rare) return finite;
  return Doubles::choose(x > 0, Doubles::choose(x < kEndless, finite, x),
                         Doubles::choose(x == 0, -kEndless, __builtin_nan("")));
}

/// One copy of a function serves all its callers. Separate vectors arrive in registers, where a struct would not.
/// It is static so that g++ knows which registers it leaves alone, which it cannot assume of a copy the linker may
/// swap.
template <Doubles (*Function)(const Doubles&)>
[[gnu::const]] MYRIAD_OUTLINE static Doubles call_with_vectors(Native<double> a, Native<double> b, Native<double> c,
                                                               Native<double> d) {
  Doubles x;
  x.part[0] = a;
  x.part[1] = b;
  x.part[2] = c;
  x.part[3] = d;
  return Function(x);
}

/// Of 2 pi `turns`, for `turns` from 0 to 1.
MYRIAD_INLINE void vector_circle(const Doubles& turns, Doubles& cosine, Doubles& sine) {
  const Doubles rounded = 4 * turns + kRounder;
  const Doubles t = 4 * turns - (rounded - kRounder);
  const DoubleBits near_sine = reinterpret<uint64_t>(
      t * polynomial(t * t, 1.5707963267948966, -0.6459640975062443, 0.07969262624604301, -0.004681754132340976,
                     0.0001604411507421909, -3.59864335298231e-06, 5.633933781537854e-08));
  const DoubleBits near_cosine = reinterpret<uint64_t>(
      polynomial(t * t, 1, -1.2337005501361697, 0.2536695079010478, -0.020863480763340773, 0.0009192602745468447,
                 -2.5202039028029178e-05, 4.710678405505227e-07, -6.329396344967424e-09));
  const DoubleBits quarter = reinterpret<uint64_t>(rounded);
  const DoubleBits swap = (near_sine ^ near_cosine) & -(quarter & 1);
  cosine = reinterpret<double>(near_cosine ^ swap ^ (quarter + 1) >> 1 << 63);
  sine = reinterpret<double>(near_sine ^ swap ^ quarter >> 1 << 63);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
#endif
