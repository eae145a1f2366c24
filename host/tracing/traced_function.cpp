#include "host/tracing/traced_function.hpp"

#include "host/tracing/passes.hpp"
#include "myriad/model/math.hpp"

namespace myriad::detail {
namespace {

Traced replay_sum(const Graph& graph, int node, const std::vector<Traced>& values) {
  Traced sum = graph[node].constant;
  for (const Term& term : graph.terms(node)) {
    const Traced& first = values[term.first];
    if (term.second == kNoNode) {
      sum += term.factor * first;
    } else {
      const Traced& second = values[term.second];
      sum +=
          term.factor * (graph[node].operation == Operation::kSlopeSum ? slope_product(first, second) : first * second);
    }
  }
  return sum;
}

Traced replay_node(const Graph& graph, int node, const std::vector<Traced>& values) {
  const Node& here = graph[node];
  if (here.takes_a_sum()) {
    const Traced sum = replay_sum(graph, node, values);
    return here.is_sum() ? sum : Traced::whole(here.operation, sum);
  }
  std::vector<Term> terms;
  terms.reserve(here.term_count);
  for (const Term& term : graph.terms(node)) terms.push_back({values[term.first].as_node()});
  const bool repeats = here.operation == Operation::kWhile;
  const double constant =
      repeats ? number_of_body(graph.while_bodies[static_cast<size_t>(here.constant)]) : here.constant;
  return Traced::of(Tracer::current->add(here.operation, constant, terms));
}

}  // namespace

TracedFunction TracedFunction::with_jacobian() const {
  TracedFunction result = *this;
  for (const int output : graph_.outputs) {
    const std::vector<int> slopes = differentiate(result.graph_, output, false);
    result.graph_.outputs.insert(result.graph_.outputs.end(), slopes.begin(), slopes.end());
  }
  return result;
}

std::vector<Traced> TracedFunction::operator()(std::span<const Traced> inputs) const {
  std::vector<Traced> values(inputs.begin(), inputs.end());
  values.resize(graph_.size());
  const std::vector<int> uses = graph_.count_uses();
  for (int node = graph_.inputs(); node < graph_.size(); ++node) {
    if (uses[node] > 0) values[node] = replay_node(graph_, node, values);
  }
  std::vector<Traced> results;
  results.reserve(graph_.outputs.size());
  for (const int output : graph_.outputs) results.push_back(values[output]);
  return results;
}

Traced slope_product(const Traced& a, const Traced& b) {
  if (!a.is_constant() && !b.is_constant()) return Traced::record(Operation::kSlopeSum, 0, {Traced::product(a, b)});
  return (a.is_constant() && a.offset == 0) || (b.is_constant() && b.offset == 0) ? 0 : a * b;
}

std::vector<Traced> run_while_with_slopes(std::span<const Traced> inputs, int carried, const TracedCode& step) {
  const auto count = static_cast<int>(inputs.size());
  std::vector<int> varying;
  for (int i = 0; i < count; ++i) {
    if (!inputs[i].is_constant() && !inputs[i].counts) varying.push_back(i);
  }
  const auto width = static_cast<int>(varying.size());
  const int slopes = carried * width;
  const TracedFunction sloped = TracedFunction(count, step).with_jacobian();
  // The loop's inputs are the state, its slopes as [state][varying], and the rest.
  WhileLoop loop(count + slopes, [&](std::span<const Traced> given) {
    std::vector<Traced> own(given.begin(), given.end());
    own.erase(own.begin() + carried, own.begin() + carried + slopes);
    const std::vector<Traced> found = sloped(own);
    std::vector<Traced> next(found.begin(), found.begin() + carried);
    for (int i = 0; i < carried; ++i) {
      const Traced* row = &found[carried + i * count];
      for (int k = 0; k < width; ++k) {
        Traced slope = varying[k] < carried ? 0 : row[varying[k]];
        for (int j = 0; j < carried; ++j) slope += slope_product(row[j], given[carried + j * width + k]);
        next.push_back(slope);
      }
    }
    return next;
  });
  std::vector<Traced> first(inputs.begin(), inputs.end());
  first.insert(first.begin() + carried, slopes, 0);
  for (int k = 0; k < width && varying[k] < carried; ++k) first[carried + varying[k] * width + k] = 1;
  std::vector<Traced> last = loop.run(first);
  for (int i = 0; i < slopes; ++i)
    last[i / width] = last[i / width].with_slope(inputs[varying[i % width]], last[carried + i]);
  last.resize(carried);
  return last;
}

}  // namespace myriad::detail
