// Computes some of a model's variables from draws of its parameters, on the host's threads.
#pragma once

#include "host/model/loaded_model.hpp"
#include "host/summary/recorder.hpp"

namespace myriad::detail {

/// `a` for `a[2]` and `a.1`.
inline std::string container_of(const std::string& name) { return name.substr(0, name.find_first_of("[.")); }

/// By row of a draw.
std::vector<VariableInfo> variables_of(const ModelShape& shape, bool single);

/// Which chain and step a draw was made at, and so which random numbers it has.
struct DrawPlaces {
  int64_t chains, length;
  uint64_t seed;
  int64_t chain_spacing, first_step, step_spacing;
};

class Generator {
 public:
  /// For those rows of a whole draw. Throws an InputError for a model that cannot be traced.
  Generator(const LoadedModel& model, std::vector<int> rows);

  /// `parameters` has the draws of each of the model's `parameter_rows`, and `outputs` room for those of each of this
  /// one's rows, as [chain][draw].
  void run(const std::vector<std::span<const double>>& parameters, const std::vector<double*>& outputs,
           const DrawPlaces& places, int threads, std::vector<Warning>& warnings) const;

 private:
  const LoadedModel& model_;
  std::vector<int> rows_;
  bool on_host_ = false;  ///< the program then gives whole draws, which the evaluator completes
  std::shared_ptr<const Program> program_;
};

/// An entry with every figure, whose `kept` is empty.
Entry summarise_generated(Backend& backend, const Draws& draws, const std::vector<VariableInfo>& variables,
                          int max_lag);

}  // namespace myriad::detail
