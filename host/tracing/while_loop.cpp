#include "host/tracing/while_loop.hpp"

#include <algorithm>

#include "host/tracing/passes.hpp"
#include "host/tracing/program_memory.hpp"

namespace myriad::detail {
namespace {

int depth_of_whiles(const Graph& graph) {
  int depth = 0;
  for (const auto& body : graph.while_bodies) depth = std::max(depth, 1 + depth_of_whiles(*body));
  return depth;
}

std::vector<Traced> record_while(const std::shared_ptr<const Graph>& body, std::span<const Traced> inputs) {
  std::vector<Traced> frozen(inputs.size());
  std::ranges::transform(inputs, frozen.begin(), &Traced::frozen);
  return Traced::unpack(Operation::kWhile, number_of_body(body), {{Traced::pack(frozen)}}, body->outputs.size());
}

}  // namespace

Graph trace_graph(int inputs, const TracedCode& code) {
  // About 2 GB while a program is made of it.
  constexpr int64_t kMostTerms = 20'000'000;
  Graph graph(inputs, kMostTerms);
  const TracingInto tracing(graph);
  std::vector<Traced> given(inputs);
  for (int i = 0; i < inputs; ++i) given[i] = Traced::of(i);
  for (const Traced& output : code(given)) graph.outputs.push_back(output.as_node());
  return graph;
}

WhileLoop::WhileLoop(int inputs, const TracedCode& step)
    : body_(std::make_shared<Graph>(merge_sums(trace_graph(inputs, step), Merging::kIntoFunctionsToo))) {
  if (depth_of_whiles(*body_) >= kMostNestedWhiles) throw WhilesTooDeep();
}

std::vector<Traced> WhileLoop::run(std::span<const Traced> inputs) {
  if (!std::ranges::all_of(inputs, &Traced::is_constant)) return record_while(body_, inputs);
  if (!for_constants_) {
    const auto whole = [&](std::span<const Traced> given) { return record_while(body_, given); };
    for_constants_ = make_program(trace_graph(body_->inputs(), whole), kCpuLayout);
  }
  std::vector<double> values(inputs.size());
  std::ranges::transform(inputs, values.begin(), &Traced::offset);
  values = evaluate(*for_constants_, values);
  return {values.begin(), values.end()};
}

int number_of_body(const std::shared_ptr<const Graph>& body) {
  auto& bodies = static_cast<HostTracer*>(Tracer::current)->while_bodies;
  const auto number = std::ranges::find(bodies, body) - bodies.begin();
  if (number == std::ssize(bodies)) bodies.push_back(body);
  return static_cast<int>(number);
}

}  // namespace myriad::detail
