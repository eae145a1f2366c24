// The slopes and differences of lgamma, for plain numbers, lanes and duals.
#pragma once

#include "myriad/model/math.hpp"

// NOLINTBEGIN(performance-unnecessary-value-param): a GPU keeps the arguments in registers
namespace myriad::detail::special {
inline namespace MYRIAD_TARGET {

// For plain numbers; the functions on lanes would hide them here.
using std::abs, std::atan, std::cos, std::erf, std::erfc, std::exp, std::expm1, std::floor, std::log, std::log1p,
    std::sin, std::sqrt, std::tanh;

/// For x from 0 on. The asymptotic series, after a shift by 8 for small arguments.
template <class X>
MYRIAD_OUTLINE X digamma(const X x) {
  const auto small = x < kStirlingFrom;
  const X pair = x * (x + 7);
  const X shifted_out = (2 * x + 7) * (1 / pair + 1 / (pair + 6) + 1 / (pair + 10) + 1 / (pair + 12));
  const X z = select(small, x + 8, x);
  const X inverse = 1 / z;
  const X w = inverse * inverse;
  const X tail = 1.0 / 240 - w * (1.0 / 132 - w * (691.0 / 32760 - w * (1.0 / 12)));
  const X series = w * (1.0 / 12 - w * (1.0 / 120 - w * (1.0 / 252 - w * tail)));
  return select(x < 0, kNotANumber, log(z) - 0.5 * inverse - series - select(small, shifted_out, 0));
}

/// For x from 0 on, in the same way.
template <class X>
MYRIAD_OUTLINE X trigamma(const X x) {
  constexpr int kShift = 12;
  X shifted_out = 0;
  MYRIAD_NO_UNROLL
  for (int k = 0; k < kShift; ++k) shifted_out += square(1 / (x + k));
  const X inverse = 1 / (x + kShift);
  const X w = inverse * inverse;
  const X tail = 1.0 / 30 - w * (5.0 / 66 - w * (691.0 / 2730 - w * (7.0 / 6)));
  const X series = 1 + 0.5 * inverse + w * (1.0 / 6 - w * (1.0 / 30 - w * (1.0 / 42 - w * tail)));
  return select(x < 0, kNotANumber, shifted_out + inverse * series);
}

/// lgamma(x + step) - lgamma(x), to rounding however small the step, which is from 0 to 1.
template <class X>
MYRIAD_OUTLINE X lgamma_step(const X x, const X step) {
  constexpr int kShift = 12;
  constexpr double kStirling[] = {1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360};
  X shifted_out = 0;  // the product of 1 + step / (x + k), less 1
  MYRIAD_NO_UNROLL
  for (int k = 0; k < kShift; ++k) shifted_out += (1 + shifted_out) * (step / (x + k));
  const X z = x + kShift;
  const X before = 1 / z;
  const X after = 1 / (z + step);
  X gap = -step * before * after;  // between their odd powers
  X widening = gap * (before + after) * before;
  X series = 0;
  for (const double coefficient : kStirling) {
    series += coefficient * gap;
    gap = after * after * gap + widening;
    widening *= before * before;
  }
  return (z - 0.5) * log1p(step * before) + step * (log(z + step) - 1) + series - log1p(shifted_out);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail::special
// NOLINTEND(performance-unnecessary-value-param)
