// A declared type whose sizes and bounds have their values.
#pragma once

#include "host/stan/library/constraints.hpp"

namespace myriad::detail::stan {

/// An element of that int has not been set.
inline constexpr int kUnsetInt = INT32_MIN;

struct Declared {
  const SizedType* written;
  Sizes sizes;  ///< of an array of tuples, the array's alone
  Bounds bounds{};
  std::vector<Declared> members{};

  [[nodiscard]] bool is_int() const { return written->type.base == Base::kInt; }
  [[nodiscard]] std::span<const int> array_sizes() const { return std::span(sizes).first(written->type.array_rank); }
  /// Of each vector or matrix, if its type is a constrained one.
  [[nodiscard]] std::optional<ConstrainedSet> set() const;

  /// Before anything is assigned. `outer` is the sizes of the arrays that it is a member of.
  [[nodiscard]] Value unset(Sizes outer = {}) const;

  /// A leaf is a whole variable that holds no tuple, or such a member of one tuple. It is named as in `a[2].1`.
  using Make = std::function<Value(const Declared& leaf, const std::string& name)>;
  using Visit = std::function<void(const Declared& leaf, const std::string& name, const Value& value)>;
  /// From each leaf in turn.
  [[nodiscard]] Value build(const std::string& name, const Make& make) const;
  void visit(const std::string& name, const Value& value, const Visit& visit_leaf) const;

  /// Of a leaf: calls `fails(holds, message)` for each condition of its declaration that may not hold, where `element`
  /// is its first. The message follows the variable's place in a file. A value may pass a bound by `slack` times it.
  using Fails = std::function<void(const TracedMask& holds, int element, const std::function<std::string()>& message)>;
  void check(const std::string& name, const Value& value, double tolerance, const Fails& fails, double slack = 0) const;
};

/// As "x[2,1]"; with no sizes, the name alone.
std::string name_of_element(const std::string& name, std::span<const int> sizes, int element);

}  // namespace myriad::detail::stan
