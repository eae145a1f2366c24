// Reverse mode, written into the graph. A node's adjoint is the slope of the root in that node.
#include <algorithm>

#include "host/tracing/passes.hpp"

namespace myriad::detail {
namespace {

class ReverseSweep {
 public:
  ReverseSweep(Graph& graph, int root, bool rough)
      : graph_(graph),
        root_(root),
        share_(rough ? Operation::kRoughInvLogit : Operation::kInvLogit),
        adjoints_(std::max(root + 1, graph.inputs())) {}

  std::vector<int> run() {
    const TracingInto tracing(graph_);
    adjoints_[root_].constant = 1;
    for (int node = root_; node >= graph_.inputs(); --node) {
      if (!graph_[node].sloped) continue;
      graph_.now = graph_[node].time;
      pass_back(node, collect(node));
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
    int last = -1;
  };
  struct Part {
    Term term;
    int before;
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

  static bool is_zero(const Traced& x) { return x.is_constant() && x.offset == 0; }

  void list_parts(int node) {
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

  void pass_back(int node, const Traced& adjoint) {
    if (is_zero(adjoint)) return;
    const Node here = graph_[node];
    const auto term = [&](size_t index) { return graph_.terms(node)[index]; };
    const auto operand = [&](size_t index) { return Traced::of(term(index).first); };
    if (here.is_sum()) {
      for (size_t index = 0; index < here.term_count; ++index) pass_through_term(term(index), adjoint);
    } else if (here.operation == Operation::kSelect) {
      give(term(1).first, adjoint, operand(0));
      give(term(2).first, adjoint, 1 - operand(0));
    } else if (here.operation == Operation::kLogSumExp) {
      const Traced gap = operand(0) - operand(1);
      give(term(0).first, adjoint, Traced::whole(share_, gap));
      give(term(1).first, adjoint, Traced::whole(share_, -gap));
    } else {
      const Traced argument = Traced::of(term(0).first, term(0).factor, here.constant);
      const auto [first, second] = derivative(here.operation, argument, Traced::of(node));
      give(term(0).first, guarded_product(adjoint * term(0).factor, first), second);
    }
  }

  void pass_through_term(const Term term, const Traced& adjoint) {
    const Traced scaled = adjoint * term.factor;
    if (term.second == kNoNode) return give(term.first, scaled, 1);
    if (term.first == term.second) return give(term.first, 2 * scaled, Traced::of(term.first));
    give(term.first, scaled, Traced::of(term.second));
    give(term.second, scaled, Traced::of(term.first));
  }

  static Traced guarded_product(const Traced& a, const Traced& b) {
    return a.is_constant() || b.is_constant() ? a * b
                                              : Traced::record(Operation::kSlopeSum, 0, {Traced::product(a, b)});
  }

  /// Of a function whose value at x is f. It has two factors where their product might overflow before the slope does.
  [[nodiscard]] std::pair<Traced, Traced> derivative(Operation function, const Traced& x, const Traced& f) const {
    constexpr double kTwoOverRootPi = 1.1283791670955126;
    const auto inv_logit = [](const Traced& value) { return value.apply(Operation::kInvLogit); };
    switch (function) {
      case Operation::kExp:
        return {1, f};
      case Operation::kExpm1:
        return {1, exp(x)};
      case Operation::kLog:
        return {1, 1 / x};
      case Operation::kLog1p:
        return {1, 1 / (1 + x)};
      case Operation::kSqrt:
        return {1, 0.5 / f};
      case Operation::kInverse:
        return {-f, f};
      case Operation::kSin:
        return {1, cos(x)};
      case Operation::kCos:
        return {1, -sin(x)};
      case Operation::kTanh:
        return {4 * inv_logit(2 * x), inv_logit(-2 * x)};
      case Operation::kAtan:
        return {1, 1 / (1 + x * x)};
      case Operation::kErf:
        return {1, kTwoOverRootPi * exp(-x * x)};
      case Operation::kErfc:
        return {1, -kTwoOverRootPi * exp(-x * x)};
      case Operation::kAbs:
        return {1, 1 - 2 * (x < 0).truth};
      case Operation::kLog1pExp:
        return {1, x.apply(share_)};
      case Operation::kInvLogit:
        return {f, inv_logit(-x)};
      default:
        return {0, 0};
    }
  }

  Graph& graph_;
  int root_;
  Operation share_;  ///< for the part of a sum of exponentials that one of them makes
  std::vector<Adjoint> adjoints_;
  std::vector<Part> parts_;
  std::vector<Term> listed_;
};

}  // namespace

std::vector<int> differentiate(Graph& graph, int node, bool rough) { return ReverseSweep(graph, node, rough).run(); }

}  // namespace myriad::detail
