// A graph as a list of batches on numbered slots, for run_program.hpp.
#pragma once

#include "host/tracing/graph.hpp"

namespace myriad::detail {

/// Nodes are taken a window at a time, and within a window level by level, so that slots are soon free again.
struct Layout {
  int window;         ///< in nodes
  int widest_sum;     ///< in terms; a longer one becomes a tree. 0 for no limit
  bool side_by_side;  ///< see Batch
};

struct Program {
  std::vector<Batch> batches;
  std::vector<uint32_t> operands;
  std::vector<double> constants;
  int slots = 0;

  [[nodiscard]] double bytes() const {
    return static_cast<double>(sizeof(Batch) * batches.size() + 4 * operands.size() + 8 * constants.size());
  }
};

/// Output i goes to slot `first_slot` + i. The order of all arithmetic follows from the graph and the layout.
Program make_program(const Graph& graph, int first_slot, const Layout& layout);

/// The time that a program takes on the CPU, in units of one term of a sum.
struct ProgramCost {
  double arithmetic = 0, functions = 0;

  [[nodiscard]] double total() const { return arithmetic + functions; }
};

ProgramCost cost_of(const Graph& graph);
/// The mean number of nodes that can be computed at once.
double width_of(const Program& program);

}  // namespace myriad::detail
