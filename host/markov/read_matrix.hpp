#pragma once

#include "myriad/markov.hpp"

namespace myriad::detail {

inline constexpr int64_t kMaxStates = 2000;

/// `bytes` is the file as stored; `name` is for messages.
TransitionMatrix parse_transition_matrix(std::string bytes, const std::string& name, ChainFile kind);

}  // namespace myriad::detail
