// What is done to the graph of a density. Each pass keeps the values of the outputs, but for rounding.
#pragma once

#include "host/tracing/graph.hpp"

namespace myriad::detail {

/// After the second, a graph can no longer be differentiated.
enum class Merging : uint8_t { kIntoSums, kIntoFunctionsToo };

/// Drops what no output needs, and writes a sum that is used once into its user.
Graph merge_sums(const Graph& graph, Merging merging);

/// Renumbers the nodes so that each term of an output is finished before the next is begun.
Graph order_by_terms(const Graph& graph);

/// Adds the slope of `node` in each input, and returns those nodes. Each function's sum must have one term.
/// `rough` slopes may be off by a millionth of each term.
std::vector<int> differentiate(Graph& graph, int node, bool rough);

/// Lets a loop whose slopes alone are used leave out its value.
void drop_unused_loop_values(Graph& graph);

/// False if `node` is surely continuous and defined at every input.
bool may_jump(const Graph& graph, int node);

}  // namespace myriad::detail
