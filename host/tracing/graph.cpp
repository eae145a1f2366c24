#include "host/tracing/graph.hpp"

#include <algorithm>
#include <string_view>

#include "host/base/cancellation.hpp"

namespace myriad::detail {
namespace {

bool passes_slopes(Operation operation) {
#define MYRIAD_OF_FUNCTION(name, cost, value, slope, ...) std::string_view(#slope) != "0",
#define MYRIAD_OF_PLAIN(name, cost, has_slopes, value) has_slopes,
#define MYRIAD_OF_DRAW(...) false,
#define MYRIAD_OF_ARRAY(...) true,
  static constexpr bool kPasses[] = {
      MYRIAD_OPERATIONS(MYRIAD_OF_FUNCTION, MYRIAD_OF_PLAIN, MYRIAD_OF_DRAW, MYRIAD_OF_ARRAY)};
#undef MYRIAD_OF_FUNCTION
#undef MYRIAD_OF_PLAIN
#undef MYRIAD_OF_DRAW
#undef MYRIAD_OF_ARRAY
  return kPasses[static_cast<size_t>(operation)];
}

}  // namespace

Graph::Graph(int inputs, int64_t most_terms)
    : inputs_(inputs), most_terms_(most_terms), nodes_(inputs, Node{Operation::kInput, true, 0, 0, 0, 0}) {}

Graph Graph::with_inputs_alone() const {
  Graph graph(inputs_, most_terms_);
  graph.loops = loops;
  graph.while_bodies = while_bodies;
  return graph;
}

int Graph::add(Operation operation, double constant, std::span<const Term> terms) {
  constexpr size_t kNodesPerQuestion = 1 << 16;
  int& entry = table_.entry(operation, constant, terms, [&](int found) {
    return nodes_[found].operation == operation && same_number(nodes_[found].constant, constant) &&
           std::ranges::equal(this->terms(found), terms);
  });
  if (entry != kNoNode) return entry;
  if (nodes_.size() % kNodesPerQuestion == 0) stop_if_asked();
  if (std::ssize(terms_) + std::ssize(terms) > most_terms_) throw GraphTooLarge();
  Node node{operation, false, now, static_cast<uint32_t>(terms_.size()), static_cast<uint32_t>(terms.size()), constant};
  for_each_operand(terms, [&](int operand) {
    node.sloped = node.sloped || nodes_[operand].sloped;
    node.time = std::max(node.time, nodes_[operand].time);
  });
  node.sloped = node.sloped && passes_slopes(operation);
  terms_.insert(terms_.end(), terms.begin(), terms.end());
  nodes_.push_back(node);
  return entry = size() - 1;
}

int Graph::array_size(int node) const {
  const auto size_of = [&](size_t operand) { return array_size(terms(node)[operand].first); };
  const auto side = static_cast<int>(nodes_[node].constant);
  switch (nodes_[node].operation) {
    case Operation::kPack:
      return static_cast<int>(nodes_[node].term_count);
    case Operation::kProduct:
      return size_of(0) / side * (size_of(1) / side);
    case Operation::kSolve:
    case Operation::kSolveTransposed:
      return side;
    case Operation::kLoop:
      return 1 + size_of(0);
    case Operation::kWhile:
      return static_cast<int>(body_of(node).outputs.size());
    default:
      return size_of(0);
  }
}

std::vector<int> Graph::count_uses() const {
  std::vector<int> uses(nodes_.size());
  for (const int output : outputs) uses[output] += 2;
  for (int node = size() - 1; node >= inputs_; --node) {
    if (uses[node] > 0) for_each_operand(terms(node), [&](int operand) { ++uses[operand]; });
  }
  return uses;
}

int copy_node(const Graph& from, int node, const std::vector<int>& renamed, Graph& to) {
  std::vector<Term> terms;
  terms.reserve(from[node].term_count);
  for (const Term& term : from.terms(node)) terms.push_back(rename_term(term, renamed));
  return to.add(from[node].operation, from[node].constant, terms);
}

}  // namespace myriad::detail
