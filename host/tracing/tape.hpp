// What a model does with traced numbers, in order. It is as compact as the data that it holds, since a long sum is one
// node and a factor of 1 takes no room. roll_up makes a Graph of it.
#pragma once

#include <optional>
#include <unordered_map>

#include "host/tracing/graph.hpp"

namespace myriad::detail {

class Tape final : public HostTracer {
 public:
  /// Growing beyond `most_bytes` throws GraphTooLarge.
  Tape(int inputs, double most_bytes);

  int add(Operation operation, double constant, std::span<const Term> terms) override;
  Traced plus(const Traced& a, const Traced& b) override;
  int close(int node, int length) override;

  /// Ends the recording, and counts each node's uses on the way to these nodes.
  void finish(std::vector<int> outputs);

  [[nodiscard]] const std::vector<int>& outputs() const { return outputs_; }
  [[nodiscard]] int inputs() const { return inputs_; }
  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] int64_t term_count() const { return std::ssize(operands_); }
  [[nodiscard]] int term_count(int node) const { return static_cast<int>(nodes_[node].terms); }
  [[nodiscard]] Operation operation(int node) const { return nodes_[node].operation; }
  [[nodiscard]] double constant(int node) const {
    return nodes_[node].has_constant ? numbers_[nodes_[node].first_number] : 0;
  }
  /// Up to 255; being an output counts twice.
  [[nodiscard]] int uses(int node) const { return uses_[node]; }
  /// A constant plus multiples of nodes.
  [[nodiscard]] bool is_linear(int node) const {
    return operation(node) == Operation::kSum && !nodes_[node].is_product;
  }
  /// A linear node that has one user, and so can be written into it.
  [[nodiscard]] bool is_part_of_a_sum(int node) const { return is_linear(node) && uses(node) == 1; }
  /// The two nodes, if this is their product.
  [[nodiscard]] std::optional<Term> as_product(int node) const {
    const Record& record = nodes_[node];
    if (!record.is_product) return std::nullopt;
    return Term{static_cast<int>(operands_[record.first_operand]),
                static_cast<int>(operands_[record.first_operand + 1])};
  }

  template <class Visit>
  void for_each_term(int node, const Visit& visit) const {
    const Record& record = nodes_[node];
    if (record.is_product) return static_cast<void>(visit(*as_product(node)));
    size_t number = record.first_number + (record.has_constant ? 1 : 0);
    for (size_t at = record.first_operand; at < size_t{record.first_operand} + record.terms; ++at) {
      const uint32_t word = operands_[at];
      visit(Term{static_cast<int>(word & ~kHasFactor), kNoNode, (word & kHasFactor) != 0 ? numbers_[number++] : 1});
    }
  }

  template <class Visit>
  void for_each_operand(int node, const Visit& visit) const {
    const Record& record = nodes_[node];
    const size_t end = size_t{record.first_operand} + (record.is_product ? 2 : record.terms);
    for (size_t at = record.first_operand; at < end; ++at) visit(static_cast<int>(operands_[at] & ~kHasFactor));
  }

 private:
  static constexpr uint32_t kHasFactor = uint32_t{1} << 31;

  enum class State : uint8_t {
    kOpen,      ///< a sum that nothing has used yet
    kClosed,    ///< it is in the table
    kRepeated,  ///< an earlier node stands for it
    kUnfolded,  ///< a chain of later nodes stands for it, one for each length from 2 on
  };

  struct Record {
    uint32_t first_operand, first_number, terms;
    Operation operation;
    State state;
    bool has_constant, is_product;
  };

  int append_node(Operation operation, double constant, std::span<const Term> terms, State state);
  void append_term(const Term& term);
  int& entry_for(Operation operation, double constant, std::span<const Term> terms);
  void unfold(int node);
  void list_terms(int node);

  int inputs_;
  double most_bytes_;
  std::vector<Record> nodes_;
  std::vector<uint32_t> operands_;
  std::vector<double> numbers_;
  NodeTable table_;
  std::unordered_map<int, int> stand_ins_;  ///< of long nodes that are repeated; of unfolded ones, the chain's first
  std::vector<Term> listed_;
  std::vector<uint8_t> uses_;
  std::vector<int> outputs_;
};

/// Writes sums out, in the order in which the model added their terms.
class SumOpener {
 public:
  explicit SumOpener(const Tape& tape) : tape_(tape) {}

  /// Calls `visit(node, factor)` for each term of `factor` times the sum in `node`. A term for which `opens(node)`
  /// holds is written out in its turn. Returns the constant. `visit` may use this object again.
  template <class Opens, class Visit>
  double open(int node, double factor, const Opens& opens, const Visit& visit) {
    const size_t floor = pending_.size();
    double constant = push(node, factor);
    while (pending_.size() > floor) {
      const auto [next, weight] = pending_.back();
      pending_.pop_back();
      if (opens(next)) {
        constant += push(next, weight);
      } else {
        visit(next, weight);
      }
    }
    return constant;
  }

 private:
  double push(int node, double factor) {
    size_t place = pending_.size() + tape_.term_count(node);
    pending_.resize(place);
    tape_.for_each_term(node, [&](const Term& term) { pending_[--place] = {term.first, factor * term.factor}; });
    const double constant = tape_.constant(node);
    return constant == 0 ? 0 : factor * constant;
  }

  const Tape& tape_;
  std::vector<std::pair<int, double>> pending_;
};

}  // namespace myriad::detail
