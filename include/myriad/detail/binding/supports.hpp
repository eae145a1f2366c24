// The sets that a parameter can live on, and the maps onto them from the whole line.
#pragma once

#include "myriad/model/math.hpp"

namespace myriad::detail {

enum class SupportKind : uint8_t { kReal, kHalfLine, kInterval, kInteger };

struct RealLine {
  static constexpr SupportKind kKind = SupportKind::kReal;
  static constexpr bool kDependent = false;

  template <class Real>
  MYRIAD_INLINE Real constrain(const Real& x, Real&) const {
    return x;
  }
  template <class Real>
  MYRIAD_INLINE Real unconstrain(const Real& value) const {
    return value;
  }
  template <class Real>
  MYRIAD_INLINE auto holds(const Real& value) const {
    return abs(value) < kInfinity;
  }
};

/// Above the bound for `Sign` 1, below it for -1.
template <class Bound, int Sign>
struct HalfLine {
  static constexpr SupportKind kKind = SupportKind::kHalfLine;
  static constexpr bool kDependent = !Scalar<Bound>;
  Bound bound;

  template <class Real>
  MYRIAD_INLINE Real constrain(const Real& x, Real& log_jacobian) const {
    log_jacobian += x;
    return Sign > 0 ? bound + exp(x) : bound - exp(x);
  }
  template <class Real>
  MYRIAD_INLINE Real unconstrain(const Real& value) const {
    return log(Sign * (value - bound));
  }
  template <class Real>
  MYRIAD_INLINE auto holds(const Real& value) const {
    return Sign > 0 ? value > bound : value < bound;
  }
};

template <class Lower, class Upper>
struct Interval {
  static constexpr SupportKind kKind = SupportKind::kInterval;
  static constexpr bool kDependent = !Scalar<Lower> || !Scalar<Upper>;
  Lower lower;
  Upper upper;

  template <class Real>
  MYRIAD_INLINE Real constrain(const Real& x, Real& log_jacobian) const {
    // Measured from the nearer end, which keeps the digits there.
    const Real small = exp(-abs(x));
    const Real share = (upper - lower) / (1 + small);
    log_jacobian += log(share / (1 + small)) - abs(x);
    return select(x < 0, lower + small * share, upper - small * share);
  }
  template <class Real>
  MYRIAD_INLINE Real unconstrain(const Real& value) const {
    return log((value - lower) / (upper - value));
  }
  template <class Real>
  MYRIAD_INLINE auto holds(const Real& value) const {
    return value > lower && value < upper;
  }
};

/// A share of what the elements before it have left of a simplex. At 0, all that remain get the same.
template <class Number>
struct StickPiece {
  static constexpr SupportKind kKind = SupportKind::kInterval;
  static constexpr bool kDependent = true;
  Number rest;
  int later;  ///< elements
  /// `constrain` finds what is left without a subtraction, which would lose a tiny remainder.
  mutable Number kept = 0;
  mutable bool mapped = false;

  MYRIAD_INLINE Number constrain(const Number& x, Number& log_jacobian) const {
    const Number centred = x - std::log(static_cast<double>(later));
    const Number left_share = inv_logit(-centred);
    const Number value = rest * inv_logit(centred);
    kept = rest * left_share;
    mapped = true;
    log_jacobian += log(value * left_share);
    return value;
  }
  MYRIAD_INLINE Number unconstrain(const Number& value) const { return log(later * value / left(value)); }
  MYRIAD_INLINE auto holds(const Number& value) const { return value > 0 && left(value) > 0; }
  MYRIAD_INLINE Number left(const Number& value) const { return mapped ? kept : rest - value; }
};

/// An element of a row of length 1, whose squares from here on add to `rest`.
template <class Number>
struct RowPiece {
  static constexpr SupportKind kKind = SupportKind::kInterval;
  static constexpr bool kDependent = true;
  Number rest;
  mutable Number kept = 0;  ///< as for StickPiece
  mutable bool mapped = false;

  MYRIAD_INLINE Number constrain(const Number& x, Number& log_jacobian) const {
    const Number slope = 4 * inv_logit(2 * x) * inv_logit(-2 * x);
    kept = rest * slope;
    mapped = true;
    log_jacobian += log(slope * sqrt(rest));
    return tanh(x) * sqrt(rest);
  }
  MYRIAD_INLINE Number unconstrain(const Number& value) const {
    return 0.5 * log((sqrt(rest) + value) / (sqrt(rest) - value));
  }
  MYRIAD_INLINE auto holds(const Number& value) const { return left(value) > 0; }
  MYRIAD_INLINE Number left(const Number& value) const { return mapped ? kept : rest - value * value; }
};

/// Both ends included. Samplers never move these unconstrained; the map only serves to draw a start.
template <class Lower, class Upper>
struct Integers {
  static constexpr SupportKind kKind = SupportKind::kInteger;
  static constexpr bool kDependent = !Scalar<Lower> || !Scalar<Upper>;
  Lower lower;
  Upper upper;

  template <class Real>
  MYRIAD_INLINE Real constrain(const Real& x, Real&) const {
    const Real low = lower;
    const Real high = upper;
    const Real one_sided = select(low > -kInfinity, low + exp(x), select(high < kInfinity, high + 1 - exp(x), 2 * x));
    return floor(select(high - low < kInfinity, low + (high - low + 1) * inv_logit(2 * x), one_sided));
  }
  template <class Real>
  MYRIAD_INLINE Real unconstrain(const Real& value) const {
    return value;
  }
  template <class Real>
  MYRIAD_INLINE auto holds(const Real& value) const {
    return value >= lower && value <= upper && floor(value) == value;
  }
};

}  // namespace myriad::detail
