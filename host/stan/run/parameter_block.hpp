// From a position to a program's parameters, and back. Positions are in Stan's order: variable by variable, arrays
// with the last index fastest, and matrices by columns.
#pragma once

#include "host/stan/run/evaluator.hpp"

namespace myriad::detail::stan {

/// A parameter that holds no tuple, or such a member of one.
struct ParameterLeaf {
  const Declared& declared;
  const std::string& name;
  const Value& value;
  const std::vector<int>& elements;  ///< the one that stands for each of its places in a position

  /// Some are not finite if the value is not strictly inside its set.
  [[nodiscard]] Numbers unconstrained() const;
};

/// Sets the evaluator's variables, and calls `visit` for each leaf. A position that is `free` is unconstrained, and
/// the log Jacobian is then added to the target; any other holds the leading elements themselves.
void set_parameters(const StanProgram& program, std::span<const Number> position, bool free, Evaluator& evaluator,
                    const std::function<void(const ParameterLeaf&)>& visit);

/// Of the elements that stand for a leaf's places in a position.
std::vector<int> position_order(const Declared& leaf);

}  // namespace myriad::detail::stan
