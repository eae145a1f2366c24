// A model's density as a graph, and the graphs that follow from it.
#pragma once

#include "host/tracing/program.hpp"
#include "myriad/detail/binding/model_code.hpp"

namespace myriad::detail {

/// Throws GraphTooLarge for a graph of more than `most_terms`.
class TracedModel {
 public:
  TracedModel(const ModelCode& reader, const void* model, int dimension, bool transformed, int64_t most_terms);

  /// Whether the model took a branch on a parameter, so that the graph is not to be used.
  [[nodiscard]] bool branches() const { return branches_; }
  [[nodiscard]] bool may_jump() const { return may_jump_; }
  /// Of the density before any of it was shortened.
  [[nodiscard]] const ProgramCost& cost_as_written() const { return as_written_; }

  [[nodiscard]] double density_cost() const { return cost_of(graph_).total(); }

  /// Its one output is the log density.
  [[nodiscard]] Graph density() const;
  /// The outputs are the slopes, and then the log density; without that, the slopes are rough.
  [[nodiscard]] Graph gradient(bool with_density) const;

 private:
  Graph graph_;  ///< its outputs are the total inside the bounds, and the log density
  ProgramCost as_written_;
  bool branches_, may_jump_;
};

}  // namespace myriad::detail
