#include "host/tracing/traced_model.hpp"

#include "host/tracing/passes.hpp"

namespace myriad::detail {

TracedModel::TracedModel(const ModelCode& reader, const void* model, int dimension, bool transformed,
                         int64_t most_terms)
    : graph_(dimension, most_terms) {
  {
    const TracingInto tracing(graph_);
    const TracedDensity density = reader.trace(model, dimension, transformed, graph_);
    const int total = density.total.as_node();
    graph_.outputs = {total, select(density.outside > 0, -kInfinity, Traced::of(total)).as_node()};
  }
  branches_ = graph_.branches();
  graph_ = merge_sums(graph_, Merging::kIntoSums);
  as_written_ = cost_of(graph_);
  // On its own scale, a bounded parameter meets a wall.
  may_jump_ = detail::may_jump(graph_, graph_.outputs[transformed ? 0 : 1]);
  graph_ = merge_sums(compress_squares(graph_), Merging::kIntoSums);
  graph_.time_by_terms();
}

Graph TracedModel::density() const {
  Graph graph = graph_;
  graph.outputs = {graph.outputs[1]};
  return merge_sums(graph, Merging::kIntoFunctionsToo);
}

Graph TracedModel::gradient(bool with_density) const {
  Graph graph = graph_;
  graph.outputs = differentiate(graph, graph_.outputs[0], !with_density);
  if (with_density) graph.outputs.push_back(graph_.outputs[1]);
  return merge_sums(graph, Merging::kIntoFunctionsToo);
}

}  // namespace myriad::detail
