// Which of a model's variables a run shows, and which of those it computes only at the end, for the draws that it
// keeps.
#pragma once

#include "host/sample/generator.hpp"

namespace myriad::detail {

/// For each variable, whether one of the names is its own or its container's; with no names, true. Throws an InputError
/// for a name that none has.
std::vector<bool> named_variables(const std::vector<VariableInfo>& variables, const std::vector<std::string>& names);

class VariableChoice {
 public:
  /// Leaves out of the model's draws what the chains need not compute. The model must outlive this.
  VariableChoice(const SampleSettings& settings, LoadedModel& model);

  /// Of the chains' own variables: lets only the shown ones and the parameters be judged. Returns Stage::shown.
  [[nodiscard]] std::vector<int> apply_to(std::vector<VariableInfo>& variables) const;

  struct Kept {
    const Draws& draws;
    const Draws& records;
    uint64_t seed;
    int64_t chain_spacing;
  };
  /// Leaves the entry with just the shown variables, their kept draws and the sampler's records.
  void finish(Entry& entry, const Kept& kept, Backend& backend, const SummarySettings& summary) const;

 private:
  [[nodiscard]] std::vector<std::span<const double>> parameters_in(const Draws& draws) const;
  /// Fills in the entry's kept draws at `places`, from `draws`, and returns their figures.
  Entry generate_into(Entry& entry, const std::vector<size_t>& places, const Draws& draws, const Kept& kept,
                      Backend& backend, int max_lag) const;

  const LoadedModel& model_;
  std::vector<VariableInfo> whole_;  ///< by row of a whole draw, as the next is
  std::vector<bool> shown_;
  std::vector<int> streamed_, deferred_;  ///< rows
  std::optional<Generator> generator_;
};

}  // namespace myriad::detail
