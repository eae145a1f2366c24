// Stan's maps from unconstrained numbers onto the sets that a declaration can name, as its reference manual has them.
#pragma once

#include <functional>
#include <optional>

#include "host/stan/syntax/tree.hpp"
#include "host/stan/values/value.hpp"

namespace myriad::detail::stan {

/// On each element of a value: one for all, or a container with one for each.
struct Bounds {
  std::optional<Value> lower, upper, offset, multiplier;

  /// Throws a SizeError unless they fit a value of those sizes.
  void require_fit(const std::string& name, const Sizes& sizes) const;
  [[nodiscard]] Number lower_at(int element) const { return at(lower, element, -kInfinity); }
  [[nodiscard]] Number upper_at(int element) const { return at(upper, element, kInfinity); }
  [[nodiscard]] Number constrain(int element, const Number& free, Number& log_jacobian) const;
  /// Not finite for a value that is not strictly inside.
  [[nodiscard]] Number unconstrain(int element, const Number& value) const;

 private:
  static Number at(const std::optional<Value>& bound, int element, double otherwise) {
    return bound ? (*bound)[element % bound->count()] : otherwise;
  }
};

/// The vectors or matrices of one constrained type and size.
class ConstrainedSet {
 public:
  /// Throws a SizeError for sizes that leave the set empty.
  ConstrainedSet(Constraint constraint, Sizes sizes);

  /// The elements that fix all the others, one for each free number.
  [[nodiscard]] std::vector<int> leading_elements() const;
  /// From those elements.
  [[nodiscard]] Value complete(std::span<const Number> leading) const;
  /// Whether the set keeps that element above 0.
  [[nodiscard]] bool is_positive(int element) const;

  [[nodiscard]] Value constrain(std::span<const Number> free, Number& log_jacobian) const;
  /// Some are not finite for a value that is not strictly inside.
  [[nodiscard]] Numbers unconstrain(const Value& value) const;

  /// Calls `require(holds, what the value must be)` for each condition.
  void check(const Value& value, double tolerance,
             const std::function<void(const TracedMask&, const char*)>& require) const;

 private:
  [[nodiscard]] int rows() const { return sizes_[0]; }
  [[nodiscard]] int columns() const { return sizes_.size() > 1 ? sizes_[1] : 1; }
  [[nodiscard]] bool leads(int row, int column) const;
  [[nodiscard]] Value constrain_triangle(std::span<const Number> free, Number& log_jacobian) const;
  [[nodiscard]] Numbers unconstrain_triangle(const Value& lower) const;

  Constraint constraint_;
  Sizes sizes_;
};

}  // namespace myriad::detail::stan
