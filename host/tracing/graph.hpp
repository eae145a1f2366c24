// The graph of a density. A node's terms name only nodes before it, and no two nodes are alike.
#pragma once

#include <exception>
#include <utility>
#include <vector>

#include "myriad/detail/autodiff/traced.hpp"

namespace myriad::detail {

struct Node {
  Operation operation;
  bool sloped;  ///< it depends on an input, other than through a comparison, a floor or a frozen sum
  int time;     ///< when a program should compute it; never before its operands
  uint32_t first_term, term_count;
  double constant;

  [[nodiscard]] bool is_sum() const { return operation == Operation::kSum || operation == Operation::kSlopeSum; }
  [[nodiscard]] bool takes_a_sum() const { return operation < Operation::kLess; }
};

struct GraphTooLarge : std::exception {};

class Graph final : public Tracer {
 public:
  /// The most that tracing and compiling hold at once, for each term of the largest graph.
  static constexpr double kPeakBytesPerTerm = 100;

  /// Adding more than `most_terms` throws GraphTooLarge.
  Graph(int inputs, int64_t most_terms);
  [[nodiscard]] Graph with_inputs_alone() const { return {inputs_, most_terms_}; }

  int add(Operation operation, double constant, std::span<const Term> terms) override;
  void note_branch() override { branches_ = true; }

  [[nodiscard]] int inputs() const { return inputs_; }
  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] bool branches() const { return branches_; }
  [[nodiscard]] const Node& operator[](int node) const { return nodes_[node]; }
  /// Valid until the next `add`.
  [[nodiscard]] std::span<const Term> terms(int node) const {
    return {terms_.data() + nodes_[node].first_term, nodes_[node].term_count};
  }

  /// For each node, the terms that name it on the way to the outputs; being an output counts twice.
  [[nodiscard]] std::vector<int> count_uses() const;
  /// Times the nodes so that each term of an output is finished before the next is begun.
  void time_by_terms();

  std::vector<int> outputs;
  int now = 0;  ///< the time of new nodes, unless an operand's is later

 private:
  [[nodiscard]] size_t place_of(Operation operation, double constant, std::span<const Term> terms) const;

  int inputs_;
  int64_t most_terms_;
  bool branches_ = false;
  std::vector<Node> nodes_;
  std::vector<Term> terms_;
  std::vector<int> table_;  ///< open addressing, for finding a node that exists already
};

/// While it lives, this thread's Traced numbers record in a graph.
class TracingInto {
 public:
  explicit TracingInto(Graph& graph) : before_(std::exchange(Tracer::current, &graph)) {}
  TracingInto(const TracingInto&) = delete;
  TracingInto& operator=(const TracingInto&) = delete;
  ~TracingInto() { Tracer::current = before_; }

 private:
  Tracer* before_;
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

}  // namespace myriad::detail
