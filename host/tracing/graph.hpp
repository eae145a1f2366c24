// The graph of one of a model's functions. A node's terms name only nodes before it, and no two nodes are alike.
#pragma once

#include <exception>
#include <memory>
#include <utility>
#include <vector>

#include "host/tracing/node_table.hpp"

namespace myriad::detail {

struct Node {
  Operation operation;
  bool sloped;  ///< it depends on an input, other than through a comparison, a floor or a frozen sum
  int time;     ///< when a program should compute it; never before its operands
  uint32_t first_term, term_count;
  double constant;

  [[nodiscard]] bool is_sum() const { return operation == Operation::kSum || operation == Operation::kSlopeSum; }
  [[nodiscard]] bool takes_a_sum() const { return kind_of(operation) == OperationKind::kFunction; }
  [[nodiscard]] bool is_array() const { return kind_of(operation) == OperationKind::kArray; }
};

struct GraphTooLarge : std::exception {};

struct Loop;
class Graph;

/// A tracer that can record while loops.
class HostTracer : public Tracer {
 public:
  std::vector<std::shared_ptr<const Graph>> while_bodies;

 protected:
  HostTracer() = default;
  HostTracer(const HostTracer&) = default;
  HostTracer& operator=(const HostTracer&) = default;
  ~HostTracer() = default;
};

class Graph final : public HostTracer {
 public:
  /// The most that making a program holds at once, for each term of the largest graph.
  static constexpr double kPeakBytesPerTerm = 100;

  /// Adding more than `most_terms` throws GraphTooLarge.
  explicit Graph(int inputs, int64_t most_terms = INT32_MAX);
  /// The loops stay too.
  [[nodiscard]] Graph with_inputs_alone() const;

  int add(Operation operation, double constant, std::span<const Term> terms) override;

  [[nodiscard]] int inputs() const { return inputs_; }
  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] const Node& operator[](int node) const { return nodes_[node]; }
  /// Valid until the next `add`.
  [[nodiscard]] std::span<const Term> terms(int node) const {
    return {terms_.data() + nodes_[node].first_term, nodes_[node].term_count};
  }
  /// The number of values of an array node.
  [[nodiscard]] int array_size(int node) const;
  [[nodiscard]] const Loop& loop_of(int node) const { return *loops[static_cast<size_t>(nodes_[node].constant)]; }
  [[nodiscard]] const Graph& body_of(int node) const {
    return *while_bodies[static_cast<size_t>(nodes_[node].constant)];
  }

  /// For each node, the terms that name it on the way to the outputs; being an output counts twice.
  [[nodiscard]] std::vector<int> count_uses() const;

  std::vector<int> outputs;
  std::vector<std::shared_ptr<const Loop>> loops;
  int now = 0;  ///< the time of new nodes, unless an operand's is later

 private:
  int inputs_;
  int64_t most_terms_;
  std::vector<Node> nodes_;
  std::vector<Term> terms_;
  NodeTable table_;
};

template <class Visit>
void for_each_operand(std::span<const Term> terms, const Visit& visit) {
  for (const Term& term : terms) {
    visit(term.first);
    if (term.second != kNoNode) visit(term.second);
  }
}

/// The term in another graph, where node i is `renamed[i]`.
inline Term rename_term(const Term& term, const std::vector<int>& renamed) {
  return {renamed[term.first], term.second == kNoNode ? kNoNode : renamed[term.second], term.factor};
}

/// Adds a node of `from` to `to`, where its operands are as `renamed` says, and returns its number there.
int copy_node(const Graph& from, int node, const std::vector<int>& renamed, Graph& to);

}  // namespace myriad::detail
