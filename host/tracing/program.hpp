// A graph as batches and array steps on numbered slots, for run_program.hpp.
#pragma once

#include <compare>

#include "host/tracing/loop.hpp"

namespace myriad::detail {

/// Nodes are taken a window at a time, and within a window level by level, so that slots are soon free again.
struct Layout {
  int window;         ///< in nodes
  int widest_sum;     ///< in terms; a longer one becomes a tree. 0 for no limit
  bool side_by_side;  ///< see Batch
  int threads = 1;    ///< that share a chain

  friend auto operator<=>(const Layout&, const Layout&) = default;
};

/// A window's slots stay in the first cache.
inline constexpr Layout kCpuLayout{.window = 128, .widest_sum = 0, .side_by_side = false};

struct LoopProgram;

struct Program {
  std::vector<Batch> batches;
  std::vector<uint32_t> operands;
  std::vector<double> constants;
  std::vector<ArrayStep> steps;
  std::vector<LoopProgram> loops;
  std::vector<Program> while_bodies;
  int inputs = 0, outputs = 0, slots = 0;
  int threads = 1;          ///< that share its loops
  int first_body_slot = 0;  ///< the loops' bodies take the last slots in turn
  uint32_t addresses = 0;   ///< as in ProgramView
};

struct LoopProgram {
  std::shared_ptr<const Loop> loop;
  int strip_rows;
  Program body;
};

/// The order of all arithmetic follows from the graph and the layout.
Program make_program(const Graph& graph, const Layout& layout);

}  // namespace myriad::detail
