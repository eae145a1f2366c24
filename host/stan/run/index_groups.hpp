// What a program's text says of its sizes, and of which data may be given as labels.
#pragma once

#include <map>

#include "host/stan/syntax/tree.hpp"

namespace myriad::detail::stan {

/// Arrays of ints in the data that count the same things from 1.
struct IndexGroup {
  std::vector<std::string> names;
  std::string size;             ///< their upper bound, if that is a variable
  std::optional<double> limit;  ///< the same, if it is a number
  /// One of them is an index or a categorical outcome, or `size` sizes a later block's variable.
  bool certain = false;
};

/// Of those with the lower bound 1, and those with none that are an index or a categorical outcome.
std::vector<IndexGroup> index_groups(const StanProgram& program);

/// As Result::sizes.
std::map<std::string, std::vector<std::string>> declared_sizes(const StanProgram& program);

}  // namespace myriad::detail::stan
