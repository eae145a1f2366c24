// What the tables of scalar functions and of univariate laws share: their arguments' domains, and calls over elements.
#pragma once

#include <array>
#include <limits>

#include "host/stan/library/library.hpp"

namespace myriad::detail::stan {

/// A closed interval.
struct Interval {
  double low = 0, high = 0;
  const char* words = nullptr;  ///< after "must be"; null if even NaN is allowed
  bool is_int = false;

  [[nodiscard]] TracedMask holds(const Number& number) const;
};

namespace domains {

inline constexpr double kLeast = std::numeric_limits<double>::denorm_min();
inline constexpr double kMost = std::numeric_limits<double>::max();

inline constexpr Interval kAny{};
inline constexpr Interval kNumber{-kInfinity, kInfinity, "a number"};
inline constexpr Interval kFinite{-kMost, kMost, "finite"};
inline constexpr Interval kAboveZero{kLeast, kInfinity, "above 0"};
inline constexpr Interval kPositive{kLeast, kMost, "finite and above 0"};
inline constexpr Interval kFromZero{0, kInfinity, "at least 0"};
inline constexpr Interval kFiniteFromZero{0, kMost, "finite and at least 0"};
inline constexpr Interval kUnit{0, 1, "from 0 to 1"};
inline constexpr Interval kInsideUnit{kLeast, 1 - 0x1p-53, "above 0 and below 1"};
inline constexpr Interval kInt{.is_int = true};
inline constexpr Interval kCount{0, kInfinity, "at least 0", true};
inline constexpr Interval kBinary{0, 1, "0 or 1", true};

}  // namespace domains

struct ScalarArgument {
  const char* name = nullptr;  ///< as "the scale"; null past the last
  Interval domain{};
};

inline constexpr int kMostScalarArguments = 9;
/// One element of each argument.
using Elements = const Number*;
using ScalarFormula = Number (*)(Elements x);

/// A condition on several arguments.
struct ScalarRelation {
  TracedMask (*holds)(Elements x) = nullptr;
  const char* words = nullptr;
};

/// Goes through a call's arguments side by side. A scalar stands for every element.
class ElementwiseCall {
 public:
  /// Throws a SizeError unless the containers have the same sizes, and a Rejection for a constant outside its domain.
  /// With `passes_nan`, a NaN is outside none.
  ElementwiseCall(const Call& call, std::span<const ScalarArgument> arguments, bool passes_nan = false);

  [[nodiscard]] int count() const { return shape_ == nullptr ? 1 : shape_->count(); }
  /// They last until the next call.
  Elements at(int index);
  /// Of the elements that `at` last gave, counted from `first`. Throws a Rejection if it fails on constants.
  TracedMask check(const ScalarRelation& relation, int first = 0) const;

  /// `formula(elements)` for each, in the containers' shape. Ints are marked, and constant ones must be in range.
  Value map(const std::function<Number(Elements)>& formula);
  Number sum(const std::function<Number(Elements)>& formula);

 private:
  [[nodiscard]] Number as_result(const Number& number) const;
  [[noreturn]] void fail_to_trace() const;

  const Call& call_;
  const Value* shape_ = nullptr;
  int index_ = 0;
  std::array<Number, kMostScalarArguments> elements_;
};

/// Those that have names.
std::span<const ScalarArgument> named_arguments(std::span<const ScalarArgument> arguments);

}  // namespace myriad::detail::stan

// A ScalarFormula, from an expression in x.
#define MYRIAD_OF_ELEMENTS(...) []([[maybe_unused]] Elements x) -> Number { return __VA_ARGS__; }
#define MYRIAD_RELATION(words, ...)                             \
  ScalarRelation {                                              \
    [](Elements x) -> TracedMask { return __VA_ARGS__; }, words \
  }
