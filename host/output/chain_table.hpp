#pragma once

#include <string>

#include "myriad/result.hpp"

namespace myriad::detail {

/// A finite chain's matrices, laws and properties, as text.
std::string describe_chain(const FiniteChainAnalysis& chain);

}  // namespace myriad::detail
