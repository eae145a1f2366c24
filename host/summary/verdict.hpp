// Decides which warnings a summary deserves.
#pragma once

#include <optional>

#include "host/summary/summarise.hpp"

namespace myriad::detail {

/// An error bar from fewer is itself uncertain.
inline constexpr int64_t kFewestBatches = 8;

/// What helps, for the kind of chains that are judged.
struct Remedies {
  std::string slow = "run longer";
  std::string apart = "sample each mode on its own, or use a sampler that jumps between them";
  bool superchains = true;  ///< whether they can be grouped so
};

/// `warmup` is in draws, and unset where it is unknown or not needed.
Entry make_entry(const Summary& summary, std::optional<int64_t> warmup, const Remedies& remedies = {});

/// Puts in doubt each estimate that is far from its value in `entry.exact`.
void compare_with_exact(Entry& entry);

/// The bias that a few rare events, unseen by a run whose chains hardly move, could give a variable's mean.
double unseen_bias(const Entry& entry, const Variable& variable);

/// The R-hat that chains of adequate length exceed by chance in 1 of 500 runs with so many tests; 1.01 for many chains.
double rhat_limit(int64_t chains, double tests);

/// Removes the variables that only served derived quantities.
void drop_hidden(Entry& entry, const std::vector<VariableInfo>& variables);

}  // namespace myriad::detail
