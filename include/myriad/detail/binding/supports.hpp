// The sets that a parameter can live on, and the maps onto them from the whole line.
#pragma once

#include "myriad/model/math.hpp"

namespace myriad::detail {

/// `kMapped` is any other set or scale that a Stan program declares.
enum class SupportKind : uint8_t { kReal, kHalfLine, kInterval, kInteger, kStickPiece, kRowPiece, kMapped };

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

/// Above a finite bound for `Sign` 1, below it for -1.
template <class Bound, int Sign>
struct FiniteHalfLine {
  static constexpr SupportKind kKind = SupportKind::kHalfLine;
  static constexpr bool kRises = Sign > 0;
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

/// The same with a model's own bound, which is no bound where it is infinite.
template <class Bound, int Sign>
struct HalfLine : FiniteHalfLine<Bound, Sign> {
  using Finite = FiniteHalfLine<Bound, Sign>;

  template <class Real>
  MYRIAD_INLINE Real constrain(const Real& x, Real& log_jacobian) const {
    if constexpr (Scalar<Bound>) {
      return is_open() ? x : Finite::constrain(x, log_jacobian);
    } else {
      // Both sides stay finite, for the sake of their slopes.
      const Finite finite{select(is_open(), 0, this->bound)};
      return select(is_open(), x, finite.constrain(select(is_open(), 0, x), log_jacobian));
    }
  }
  template <class Real>
  MYRIAD_INLINE Real unconstrain(const Real& value) const {
    return select(is_open(), value, Finite::unconstrain(value));
  }
  MYRIAD_INLINE auto is_open() const { return this->bound == -Sign * kInfinity; }
};

template <class Lower, class Upper>
struct FiniteInterval {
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

/// The same with a model's own bounds. An infinite one leaves a half line.
template <class Lower, class Upper>
struct Interval : FiniteInterval<Lower, Upper> {
  using Finite = FiniteInterval<Lower, Upper>;

  template <class Real>
  MYRIAD_INLINE Real constrain(const Real& x, Real& log_jacobian) const {
    if constexpr (!Finite::kDependent) {
      if (this->upper == kInfinity) return HalfLine<Lower, 1>{{this->lower}}.constrain(x, log_jacobian);
      if (this->lower == -kInfinity) return FiniteHalfLine<Upper, -1>{this->upper}.constrain(x, log_jacobian);
      return Finite::constrain(x, log_jacobian);
    } else {
      const Real low = this->lower;
      const Real high = this->upper;
      const auto rises = high == kInfinity;
      const auto open = rises || low == -kInfinity;
      Real of_closed = 0;
      Real of_open = 0;
      const Real closed =
          FiniteInterval<Real, Real>{select(open, 0, low), select(open, 1, high)}.constrain(x, of_closed);
      const Real mirrored = HalfLine<Real, 1>{{select(rises, low, -high)}}.constrain(select(open, x, 0), of_open);
      log_jacobian += select(open, of_open, of_closed);
      return select(open, select(rises, mirrored, -mirrored), closed);
    }
  }
  template <class Real>
  MYRIAD_INLINE Real unconstrain(const Real& value) const {
    return select(this->upper == kInfinity, HalfLine<Lower, 1>{{this->lower}}.unconstrain(value),
                  select(this->lower == -kInfinity, log(this->upper - value), Finite::unconstrain(value)));
  }
};

/// A share of what the elements before it have left of a simplex. At 0, all that remain get the same.
template <class Number>
struct StickPiece {
  static constexpr SupportKind kKind = SupportKind::kStickPiece;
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
  static constexpr SupportKind kKind = SupportKind::kRowPiece;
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
