// Markov chains on finitely many states.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "myriad/errors.hpp"
#include "myriad/result.hpp"
#include "myriad/settings.hpp"

namespace myriad {

/// `kSequence` joins the rows of a file, and `kSequencePerRow` keeps them apart.
enum class ChainFile : uint8_t { kMatrix, kCounts, kSequence, kSequencePerRow };

struct TransitionMatrix {
  std::vector<std::string> states;  ///< may be empty: they are then numbered from 1
  std::vector<std::vector<double>> rows;
  std::string source;  ///< for messages
  std::vector<Warning> notes;
};

/// Counts and sequences give their observed frequencies. A state that is never left is absorbing. Throws an
/// InputError, which names the place, for a file that cannot be read as `kind`.
TransitionMatrix read_transition_matrix(const std::string& path, ChainFile kind = ChainFile::kMatrix);

/// The settings of a run apply to `simulate`.
struct MarkovSettings : RunSettings {
  std::optional<int64_t> steps;     ///< for the n-step matrix and distribution
  std::vector<double> initial;      ///< empty: uniform
  std::optional<int64_t> simulate;  ///< steps of each simulated chain
};

/// Returns one entry, with `finite_chain` set. Throws an InputError if a row is no probability law, or for settings
/// that cannot be used.
Result analyse_markov(const TransitionMatrix& matrix, const MarkovSettings& settings = {});

}  // namespace myriad
