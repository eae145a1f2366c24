// Reverse mode, written into the graph. A node's adjoint is the slope of the root in that node.
#include <algorithm>

#include <map>

#include "host/tracing/array_slopes.hpp"
#include "host/tracing/loop.hpp"
#include "host/tracing/passes.hpp"
#include "host/tracing/recomputation.hpp"
#include "myriad/model/math.hpp"

namespace myriad::detail {
namespace {

class ReverseSweep {
 public:
  ReverseSweep(Graph& graph, int root, bool rough)
      : graph_(graph),
        root_(root),
        share_(rough ? Operation::kRoughInvLogit : Operation::kInvLogit),
        adjoints_(std::max(root + 1, graph.inputs())),
        recomputation_(graph, root) {}

  std::vector<int> run() {
    const TracingInto tracing(graph_);
    adjoints_[root_].constant = 1;
    for (int node = root_; node >= graph_.inputs(); --node) {
      if (!graph_[node].sloped) continue;
      recomputation_.reach(node);
      if (graph_[node].is_array()) {
        pass_back_array(node);
      } else {
        pass_back(node, collect(node));
      }
    }
    graph_.now = 0;
    std::vector<int> slopes;
    slopes.reserve(graph_.inputs());
    for (int input = 0; input < graph_.inputs(); ++input) {
      list_parts(input);
      slopes.push_back(graph_.add(Operation::kSlopeSum, adjoints_[input].constant, listed_));
    }
    return slopes;
  }

 private:
  /// A constant, and a chain of terms.
  struct Adjoint {
    double constant = 0;
    int last = -1, last_put_off = -1;
  };
  struct Part {
    Term term;
    int before;
  };

  struct PutOff {
    Traced factor;
    int partner, before;
  };

  /// Adds a b to a node's adjoint.
  void give(int node, const Traced& a, const Traced& b) {
    if (!graph_[node].sloped || is_zero(a) || is_zero(b)) return;
    Term term{};
    if (a.is_constant() || b.is_constant()) {
      const Traced product = a * b;
      adjoints_[node].constant += product.offset;
      if (product.is_constant()) return;
      term = {product.node, kNoNode, product.scale};
    } else {
      term = Traced::product(a, b);
    }
    parts_.push_back({term, std::exchange(adjoints_[node].last, static_cast<int>(parts_.size()))});
  }

  /// The same for a factor times a node's value. That of a block yet to come is taken when it has been computed again.
  void give_with(int node, const Traced& factor, int partner) {
    if (!recomputation_.is_to_come(node) || !recomputation_.is_to_come(partner))
      return give(node, factor, value(partner));
    const auto place = static_cast<int>(put_off_.size());
    put_off_.push_back({factor, partner, std::exchange(adjoints_[node].last_put_off, place)});
  }

  static bool is_zero(const Traced& x) { return x.is_constant() && x.offset == 0; }

  void list_parts(int node) {
    for (int at = adjoints_[node].last_put_off; at >= 0; at = put_off_[at].before)
      give(node, put_off_[at].factor, value(put_off_[at].partner));
    listed_.clear();
    for (int at = adjoints_[node].last; at >= 0; at = parts_[at].before) listed_.push_back(parts_[at].term);
  }

  Traced collect(int node) {
    list_parts(node);
    const double constant = adjoints_[node].constant;
    if (listed_.empty()) return constant;
    if (listed_.size() == 1 && listed_[0].second == kNoNode)
      return Traced::of(listed_[0].first, listed_[0].factor, constant);
    return Traced::of(graph_.add(Operation::kSlopeSum, constant, listed_));
  }

  Traced value(int node, double scale = 1, double offset = 0) {
    return Traced::of(recomputation_.value_of(node), scale, offset);
  }

  /// An array's elements come after it, and so have given their adjoints by its turn.
  void pass_back_array(int node) {
    if (graph_[node].operation == Operation::kElement) {
      const int array = graph_.terms(node)[0].first;
      const auto index = static_cast<size_t>(graph_[node].constant);
      array_adjoints_[array].resize(graph_.array_size(array));
      array_adjoints_[array][index] = collect(node);
    } else if (const auto adjoints = array_adjoints_.extract(node)) {
      for (const OperandSlope& slope : pass_through_array(graph_, node, adjoints.mapped()))
        give(slope.operand, slope.first, slope.second);
    }
  }

  void pass_back(int node, const Traced& adjoint) {
    if (is_zero(adjoint)) return;
    const Node here = graph_[node];
    const auto term = [&](size_t index) { return graph_.terms(node)[index]; };
    const auto operand = [&](size_t index) { return value(term(index).first); };
    if (here.is_sum()) {
      for (size_t index = 0; index < here.term_count; ++index) pass_through_term(term(index), adjoint);
    } else if (here.operation == Operation::kSelect) {
      give(term(1).first, adjoint, operand(0));
      give(term(2).first, adjoint, 1 - operand(0));
    } else if (here.operation == Operation::kWithSlope) {
      give(term(0).first, adjoint, 1);
      give(term(1).first, adjoint, operand(2));
    } else if (here.operation == Operation::kLogSumExp) {
      const Traced gap = operand(0) - operand(1);
      give(term(0).first, adjoint, Traced::whole(share_, gap));
      give(term(1).first, adjoint, Traced::whole(share_, -gap));
    } else {
      const Traced argument = value(term(0).first, term(0).factor, here.constant);
      const auto [first, second] = derivative(here.operation, argument, value(node));
      give(term(0).first, guarded_product(adjoint * term(0).factor, first), second);
    }
  }

  void pass_through_term(const Term term, const Traced& adjoint) {
    const Traced scaled = adjoint * term.factor;
    if (term.second == kNoNode) return give(term.first, scaled, 1);
    if (term.first == term.second) return give_with(term.first, 2 * scaled, term.first);
    give_with(term.first, scaled, term.second);
    give_with(term.second, scaled, term.first);
  }

  static Traced guarded_product(const Traced& a, const Traced& b) {
    return a.is_constant() || b.is_constant() ? a * b
                                              : Traced::record(Operation::kSlopeSum, 0, {Traced::product(a, b)});
  }

  /// Of a function whose value at x is f, in two factors.
  [[nodiscard]] std::pair<Traced, Traced> derivative(Operation function, const Traced& x, const Traced& f) const {
    const auto share = [&](const Traced& log_odds) { return log_odds.apply(share_); };
#define MYRIAD_SLOPE_CASE(name, cost, value, first, second) \
  case Operation::name:                                     \
    return {first, second};
    switch (function) {
      MYRIAD_OPERATIONS(MYRIAD_SLOPE_CASE, MYRIAD_SKIP, MYRIAD_SKIP, MYRIAD_SKIP)  // NOLINT(bugprone-branch-clone)
      default:
        return {0, 0};
    }
#undef MYRIAD_SLOPE_CASE
  }

  Graph& graph_;
  int root_;
  Operation share_;  ///< for the part of a sum of exponentials that one of them makes
  std::vector<Adjoint> adjoints_;
  Recomputation recomputation_;
  std::map<int, std::vector<Traced>> array_adjoints_;
  std::vector<Part> parts_;
  std::vector<PutOff> put_off_;
  std::vector<Term> listed_;
};

/// The same loop, which also sums its slopes.
std::shared_ptr<const Loop> with_slopes(Loop loop, bool rough) {
  const std::vector<int> slopes = differentiate(loop.body, loop.body.outputs[0], rough);
  for (int input = 0; input < loop.body.inputs(); ++input) {
    if (input < loop.shared_operands || loop.forms[input - loop.shared_operands]->columns > 0)
      loop.body.outputs.push_back(slopes[input]);
  }
  loop.body = merge_sums(loop.body, Merging::kIntoFunctionsToo);
  loop.has_slopes = true;
  return std::make_shared<Loop>(std::move(loop));
}

}  // namespace

std::vector<int> differentiate(Graph& graph, int node, bool rough) {
  for (std::shared_ptr<const Loop>& loop : graph.loops) loop = with_slopes(*loop, rough);
  return ReverseSweep(graph, node, rough).run();
}

void drop_unused_loop_values(Graph& graph) {
  std::vector<bool> used(graph.loops.size());
  for (int node = graph.inputs(); node < graph.size(); ++node) {
    if (graph[node].operation != Operation::kElement || graph[node].constant != 0) continue;
    const Node& array = graph[graph.terms(node)[0].first];
    if (array.operation == Operation::kLoop) used[static_cast<size_t>(array.constant)] = true;
  }
  for (size_t i = 0; i < used.size(); ++i) {
    if (used[i]) continue;
    Loop loop = *graph.loops[i];
    loop.body.outputs.erase(loop.body.outputs.begin());
    loop.body = merge_sums(loop.body, Merging::kIntoFunctionsToo);
    loop.has_value = false;
    graph.loops[i] = std::make_shared<Loop>(std::move(loop));
  }
}

}  // namespace myriad::detail
