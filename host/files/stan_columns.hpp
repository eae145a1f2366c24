// The columns of CmdStan's CSV files.
#pragma once

#include <string>
#include <vector>

namespace myriad::detail {

struct StanColumn {
  std::string name;
  int source;  ///< its place in a draw, or -1 if it holds the constant
  double constant = 0;
};

/// The variables under CmdStan's names and in its order: pairs[2,1].3 is pairs.2.1:3, and the first index is fastest.
/// Throws an InputError for a name that CmdStan could not have.
std::vector<StanColumn> stan_columns(const std::vector<std::string>& variables);

}  // namespace myriad::detail
