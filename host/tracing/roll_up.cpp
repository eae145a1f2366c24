#include "host/tracing/roll_up.hpp"

#include "host/tracing/compress_squares.hpp"
#include "host/tracing/passes.hpp"
#include "host/tracing/roll_rows.hpp"

namespace myriad::detail {
namespace {

/// What stands for a long sum.
struct Replacement {
  LinearOperand rest;
  std::vector<SquaredForm> squares;
  std::vector<RolledRows> loops;
};

class GraphWriter {
 public:
  GraphWriter(const Tape& tape, int64_t most_terms)
      : tape_(tape), long_sums_(find_long_sums(tape)), needed_(tape.size()), graph_(tape.inputs(), most_terms) {}

  Graph run() {
    for (const int output : tape_.outputs()) needed_[output] = true;
    for (int node = tape_.size() - 1; node >= tape_.inputs(); --node) {
      if (!needed_[node]) continue;
      if (const auto sum = long_sums_.sums.find(node); sum != long_sums_.sums.end()) {
        replace(node, std::move(sum->second));
      } else {
        tape_.for_each_operand(node, [&](int operand) { needed_[operand] = true; });
      }
    }
    graph_.while_bodies = tape_.while_bodies;
    const TracingInto tracing(graph_);
    renamed_.resize(tape_.size());
    for (int node = 0; node < tape_.size(); ++node) {
      if (needed_[node]) renamed_[node] = node < tape_.inputs() ? node : write(node);
    }
    for (const int output : tape_.outputs()) graph_.outputs.push_back(renamed_[output]);
    return merge_sums(graph_, Merging::kIntoSums);
  }

 private:
  void replace(int node, LongSum sum) {
    Replacement& replacement = replacements_[node];
    replacement.squares = compress_squares(tape_, sum.summands);
    replacement.loops = roll_rows(tape_, long_sums_, sum.summands);
    replacement.rest.offset = sum.constant;
    for (const Summand& summand : sum.summands) {
      if (summand.factor != 0) replacement.rest.terms.push_back({summand.node, kNoNode, summand.factor});
    }
    const auto need = [&](const std::vector<Term>& terms) {
      for (const Term& term : terms) needed_[term.first] = true;
    };
    need(replacement.rest.terms);
    for (const SquaredForm& square : replacement.squares) {
      need(square.terms);
      if (square.scale != kNoNode) needed_[square.scale] = true;
    }
    for (const RolledRows& rolled : replacement.loops) {
      for (const LinearOperand& operand : rolled.operands) need(operand.terms);
    }
  }

  Traced write_form(double offset, std::vector<Term> terms) {
    for (Term& term : terms) term = rename_term(term, renamed_);
    if (terms.size() > 1) return Traced::of(graph_.add(Operation::kSum, offset, terms));
    return terms.empty() ? offset : Traced::of(terms[0].first, terms[0].factor, offset);
  }

  Traced write_replacement(const Replacement& replacement) {
    Traced total = write_form(replacement.rest.offset, replacement.rest.terms);
    for (const SquaredForm& square : replacement.squares) {
      const Traced scale = square.scale == kNoNode ? Traced(1) : Traced::of(renamed_[square.scale]);
      const Traced root = write_form(square.offset, square.terms) * scale;
      total += square.sign * (root * root);
    }
    for (const RolledRows& rolled : replacement.loops) {
      std::vector<Traced> operands;
      operands.reserve(rolled.operands.size());
      for (const LinearOperand& operand : rolled.operands)
        operands.push_back(write_form(operand.offset, operand.terms));
      total +=
          Traced::unpack(Operation::kLoop, static_cast<int>(graph_.loops.size()), {{Traced::pack(operands)}}, 1)[0];
      graph_.loops.push_back(rolled.loop);
    }
    return total;
  }

  int write(int node) {
    if (const auto found = replacements_.find(node); found != replacements_.end())
      return write_replacement(found->second).as_node();
    terms_.clear();
    tape_.for_each_term(node, [&](const Term& term) { terms_.push_back(rename_term(term, renamed_)); });
    return graph_.add(tape_.operation(node), tape_.constant(node), terms_);
  }

  const Tape& tape_;
  LongSums long_sums_;
  std::vector<bool> needed_;
  std::map<int, Replacement> replacements_;
  std::vector<int> renamed_;
  std::vector<Term> terms_;
  Graph graph_;
};

}  // namespace

Graph roll_up(const Tape& tape, int64_t most_terms) { return GraphWriter(tape, most_terms).run(); }

}  // namespace myriad::detail
