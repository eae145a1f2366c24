// The variables that some checked statements and expressions use, by their slots.
#pragma once

#include <set>

#include "host/stan/syntax/tree.hpp"

namespace myriad::detail::stan {

struct VariableUses {
  std::set<int> read, assigned, declared;
  std::set<int> ints;                                        ///< those that hold ints
  bool returns = false, jumps = false, has_effects = false;  ///< an effect is a draw or a change of the target

  void add(const Expression& expression, bool is_assigned = false);
  void add(const SizedType& type);
  void add(const Statement& statement);
};

/// Whether the expression can have another value after the statement, or does anything each time.
bool may_change(const Expression& expression, const Statement& statement);

}  // namespace myriad::detail::stan
