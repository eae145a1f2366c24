// A number that records what is done with it. A model has no `if` on a Real, so one pass with these numbers yields a
// graph that holds at every point. host/tracing/ turns such graphs into programs.
#pragma once

#include <cmath>
#include <exception>
#include <initializer_list>
#include <span>
#include <utility>
#include <vector>

#include "myriad/detail/autodiff/operation.hpp"
#include "myriad/detail/simd/lanes.hpp"

namespace myriad::detail {

inline constexpr int kNoNode = -1;

/// `factor` times a node, or times two.
struct Term {
  int first, second = kNoNode;
  double factor = 1;

  friend bool operator==(const Term&, const Term&) = default;
};

struct Traced;

class Tracer {
 public:
  /// Returns the node's number. The inputs are the first nodes.
  virtual int add(Operation operation, double constant, std::span<const Term> terms) = 0;
  /// Of two numbers that are not constant. A tracer may leave the sum open, and add later terms to the same node.
  virtual Traced plus(const Traced& a, const Traced& b);
  /// The node for the first `length` terms of a sum that `plus` has left open.
  virtual int close(int node, int /*length*/) { return node; }

  /// Where this thread's Traced numbers record.
  static inline thread_local Tracer* current = nullptr;

 protected:
  ~Tracer() = default;
};

/// While it lives, this thread's Traced numbers record there.
class TracingInto {
 public:
  explicit TracingInto(Tracer& tracer) : before_(std::exchange(Tracer::current, &tracer)) {}
  TracingInto(const TracingInto&) = delete;
  TracingInto& operator=(const TracingInto&) = delete;
  ~TracingInto() { Tracer::current = before_; }

 private:
  Tracer* before_;
};

/// The model asked how a comparison came out, so no one graph holds at every point.
struct __attribute__((visibility("default"))) BranchOnParameter : std::exception {};

struct TracedMask;

/// `offset` plus `scale` times a node, so that arithmetic with constants records nothing.
struct Traced {
  using Element = double;

  int node = kNoNode;
  int open_length : 31 = 0;  ///< if above 0, only so many of the node's terms count: see Tracer::close
  bool counts : 1 = false;   ///< it is no constant, and yet always a whole number
  double scale = 0, offset = 0;

  Traced() = default;
  template <Scalar S>
  Traced(S constant) : offset(constant) {}  // implicit, as for Lanes

  static Traced of(int node, double scale = 1, double offset = 0) {
    Traced result = offset;
    result.node = scale == 0 ? kNoNode : node;
    result.scale = scale;
    return result;
  }

  static Traced record(Operation operation, double constant, std::initializer_list<Term> terms) {
    return of(Tracer::current->add(operation, constant, {terms.begin(), terms.size()}));
  }

  [[nodiscard]] bool is_constant() const { return node == kNoNode; }

  /// Such numbers are divided and scaled just as written, since a `floor` or a comparison may follow.
  [[nodiscard]] bool is_integer() const { return is_constant() ? offset == std::floor(offset) : counts; }
  [[nodiscard]] Traced as_integer(bool holds = true) const {
    Traced result = *this;
    result.counts = holds && !is_constant();
    return result;
  }

  /// Without the offset.
  [[nodiscard]] Term term() const {
    return {open_length > 0 ? Tracer::current->close(node, open_length) : node, kNoNode, scale};
  }

  /// The same node under another scale and offset.
  [[nodiscard]] Traced mapped(double new_scale, double new_offset) const {
    Traced result = of(node, new_scale, new_offset);
    result.open_length = result.is_constant() ? 0 : open_length;
    return result;
  }

  /// A node whose value is this number.
  [[nodiscard]] int as_node() const {
    if (is_constant()) return record(Operation::kSum, offset, {}).node;
    return scale == 1 && offset == 0 ? term().first : apply(Operation::kSum).node;
  }

  /// The term for a product. A scale far from 1 stays inside, where it may be what keeps the product in range.
  static Term product(const Traced& a, const Traced& b) {
    const auto alone = [](const Traced& x) {
      const bool mild = x.offset == 0 && std::abs(x.scale) > 1e-4 && std::abs(x.scale) < 1e4;
      return mild ? x.term() : Term{x.as_node()};
    };
    const Term left = alone(a);
    const Term right = alone(b);
    return {least(left.first, right.first), greatest(left.first, right.first), left.factor * right.factor};
  }

  [[nodiscard]] Traced apply(Operation function) const { return record(function, offset, {term()}); }

  friend Traced operator+(Traced a, Traced b) {
    const double offset = a.offset + b.offset;
    const bool integer = (a.counts || b.counts) && a.is_integer() && b.is_integer();
    if (a.is_constant()) return b.mapped(b.scale, offset).as_integer(integer);
    if (b.is_constant() || (a.node == b.node && a.open_length == b.open_length))
      return a.mapped(a.scale + b.scale, offset).as_integer(integer);
    return Tracer::current->plus(a, b).as_integer(integer);
  }

  friend Traced operator*(Traced a, Traced b) {
    if (a.is_constant() && b.is_constant()) return a.offset * b.offset;
    const bool integer = (a.counts || b.counts) && a.is_integer() && b.is_integer();
    Traced& other = a.is_constant() ? b : a;
    const Traced& constant = a.is_constant() ? a : b;
    if (constant.is_constant() && std::isfinite(constant.offset * other.scale)) {
      if (other.counts && !integer) other = other.frozen();
      return other.mapped(other.scale * constant.offset, other.offset * constant.offset).as_integer(integer);
    }
    const Term term = product(a, b);
    return of(record(Operation::kSum, 0, {{term.first, term.second}}).node, term.factor).as_integer(integer);
  }

  friend Traced operator/(Traced a, Traced b) {
    if ((a.counts && (b.counts || b.is_constant())) || (b.counts && a.is_constant()))
      return whole(Operation::kQuotient, a, b);
    if (!b.is_constant()) return a * b.apply(Operation::kInverse);
    return a.is_constant() ? Traced(a.offset / b.offset) : a * (1 / b.offset);
  }

  friend Traced operator-(Traced a) { return a.mapped(-a.scale, -a.offset).as_integer(a.counts); }
  friend Traced operator-(Traced a, Traced b) { return a + -b; }
  Traced& operator+=(Traced other) { return *this = *this + other; }
  Traced& operator-=(Traced other) { return *this = *this - other; }
  Traced& operator*=(Traced other) { return *this = *this * other; }
  Traced& operator/=(Traced other) { return *this = *this / other; }

#define MYRIAD_TRACED_FUNCTION(name, operation) \
  friend Traced name(Traced x) { return x.is_constant() ? Traced(std::name(x.offset)) : x.apply(Operation::operation); }

  MYRIAD_TRACED_FUNCTION(exp, kExp)
  MYRIAD_TRACED_FUNCTION(expm1, kExpm1)
  MYRIAD_TRACED_FUNCTION(log, kLog)
  MYRIAD_TRACED_FUNCTION(log1p, kLog1p)
  MYRIAD_TRACED_FUNCTION(sqrt, kSqrt)
  MYRIAD_TRACED_FUNCTION(sin, kSin)
  MYRIAD_TRACED_FUNCTION(cos, kCos)
  MYRIAD_TRACED_FUNCTION(tanh, kTanh)
  MYRIAD_TRACED_FUNCTION(atan, kAtan)
  MYRIAD_TRACED_FUNCTION(erf, kErf)
  MYRIAD_TRACED_FUNCTION(erfc, kErfc)
#undef MYRIAD_TRACED_FUNCTION

  friend Traced floor(Traced x) {
    return x.is_constant() ? std::floor(x.offset) : x.apply(Operation::kFloor).as_integer();
  }
  friend Traced abs(Traced x) {
    return x.is_constant() ? std::abs(x.offset) : x.apply(Operation::kAbs).as_integer(x.counts);
  }

  [[nodiscard]] Traced frozen() const { return is_constant() ? *this : apply(Operation::kFrozen); }

  /// This number, with `slope` added to its slope in `variable`. It gives a derivative to what an iteration has found
  /// from frozen numbers. The slope is only computed for a gradient.
  [[nodiscard]] Traced with_slope(const Traced& variable, const Traced& slope) const {
    if (variable.is_constant() || (slope.is_constant() && slope.offset == 0)) return *this;
    return record(Operation::kWithSlope, 0, {{as_node()}, {variable.as_node()}, {slope.as_node()}});
  }

  /// For the functions of model/math.hpp that are one node each.
  static Traced whole(Operation function, const Traced& x) {
    return (x.is_constant() ? of(x.as_node()) : x).apply(function);
  }
  static Traced whole(Operation function, const Traced& a, const Traced& b) {
    return record(function, 0, {{a.as_node()}, {b.as_node()}});
  }

  static Traced choose(const TracedMask& mask, const Traced& a, const Traced& b);
  /// Leaves the model to compiled kernels.
  [[noreturn]] static void give_up() { throw BranchOnParameter(); }

  /// The array node that holds these numbers.
  static int pack(std::span<const Traced> numbers) {
    std::vector<Term> terms;
    terms.reserve(numbers.size());
    for (const Traced& number : numbers) terms.push_back({number.as_node()});
    return Tracer::current->add(Operation::kPack, 0, terms);
  }

  /// The `count` values of an operation on array nodes.
  static std::vector<Traced> unpack(Operation operation, int side, std::initializer_list<Term> arrays, size_t count) {
    const int array = record(operation, side, arrays).node;
    std::vector<Traced> values(count);
    for (size_t i = 0; i < count; ++i) values[i] = record(Operation::kElement, static_cast<double>(i), {{array}});
    return values;
  }
};

inline Traced Tracer::plus(const Traced& a, const Traced& b) {
  return Traced::record(Operation::kSum, a.offset + b.offset, {a.term(), b.term()});
}

struct TracedMask {
  using Number = Traced;

  Traced truth;  ///< 1 or 0

  TracedMask(bool holds = false) : truth(holds) {}  // conditions on data mix freely
  explicit TracedMask(const Traced& truth) : truth(truth) {}

  static TracedMask compare(Operation comparison, const Traced& a, const Traced& b, bool of_constants) {
    return a.is_constant() && b.is_constant() ? of_constants : TracedMask(Traced::whole(comparison, a, b).as_integer());
  }

  [[nodiscard]] bool may_hold() const { return !truth.is_constant() || truth.offset != 0; }

  friend TracedMask operator!(const TracedMask& a) { return TracedMask(1 - a.truth); }
  friend TracedMask operator&&(const TracedMask& a, const TracedMask& b) { return TracedMask(a.truth * b.truth); }
  friend TracedMask operator||(const TracedMask& a, const TracedMask& b) { return !(!a && !b); }

  friend bool any(const TracedMask& a) {
    if (!a.truth.is_constant()) throw BranchOnParameter();
    return a.may_hold();
  }
};

inline TracedMask operator<(Traced a, Traced b) {
  return TracedMask::compare(Operation::kLess, a, b, a.offset < b.offset);
}
inline TracedMask operator<=(Traced a, Traced b) {
  return TracedMask::compare(Operation::kLessOrEqual, a, b, a.offset <= b.offset);
}
inline TracedMask operator==(Traced a, Traced b) {
  return TracedMask::compare(Operation::kEqual, a, b, a.offset == b.offset);
}
inline TracedMask operator>(Traced a, Traced b) { return b < a; }
inline TracedMask operator>=(Traced a, Traced b) { return b <= a; }
inline TracedMask operator!=(Traced a, Traced b) { return !(a == b); }

inline Traced Traced::choose(const TracedMask& mask, const Traced& a, const Traced& b) {
  if (mask.truth.is_constant()) return mask.may_hold() ? a : b;
  if (a.is_constant() && b.is_constant() && a.offset * b.offset == 0 && a.offset + b.offset == 1)
    return b + (a - b) * mask.truth;
  return record(Operation::kSelect, 0, {{mask.truth.as_node()}, {a.as_node()}, {b.as_node()}})
      .as_integer(a.is_integer() && b.is_integer());
}

}  // namespace myriad::detail
