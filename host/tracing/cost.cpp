#include "host/tracing/cost.hpp"

#include <algorithm>
#include <set>

#include "host/tracing/loop.hpp"

namespace myriad::detail {
namespace {

/// A node's store, and a product's second load. A dense product loads next to nothing.
constexpr double kNodeCost = 1.5, kPairCost = 1.5, kDenseEntryCost = 0.5;
/// Of a while loop, for want of knowing.
constexpr double kUsualPasses = 8;

double function_cost(Operation operation) {
#define MYRIAD_COST(name, cost, ...) cost,
#define MYRIAD_NO_COST(name) 0,
  static constexpr double kCosts[] = {MYRIAD_OPERATIONS(MYRIAD_COST, MYRIAD_COST, MYRIAD_COST, MYRIAD_NO_COST)};
#undef MYRIAD_COST
#undef MYRIAD_NO_COST
  return kCosts[static_cast<size_t>(operation)];
}

/// In products of two numbers. `first` and `second` are the sizes of the operands.
double matrix_cost(Operation operation, double side, double first, double second) {
  switch (operation) {
    case Operation::kProduct:
      return first * second / side;
    case Operation::kCholesky:
      return first * side / 3;
    case Operation::kCholeskySlopes:
      return 2 * first * side / 3;
    default:
      return first;
  }
}

bool is_matrix_operation(Operation operation) {
  return operation > Operation::kElement && operation < Operation::kLoop;
}

void add_loop(ProgramCost& cost, const Loop& loop) {
  const ProgramCost body = cost_of(loop.body);
  const double passes = loop.has_slopes ? 2 : 1;
  cost.arithmetic += loop.rows * (body.arithmetic + passes * kNodeCost * static_cast<double>(loop.forms.size()));
  cost.functions += loop.rows * body.functions;
  for (const auto& forms : loop.forms) {
    cost.arithmetic += passes * static_cast<double>(forms->sparse.values.size());
    cost.matrices += passes * kDenseEntryCost * static_cast<double>(forms->dense.size());
  }
}

}  // namespace

ProgramCost cost_of(const Graph& graph) {
  ProgramCost cost;
  for (int node = graph.inputs(); node < graph.size(); ++node) {
    const Operation operation = graph[node].operation;
    const std::span<const Term> terms = graph.terms(node);
    if (operation == Operation::kLoop) add_loop(cost, graph.loop_of(node));
    if (operation == Operation::kWhile) cost.arithmetic += kUsualPasses * cost_of(graph.body_of(node)).total();
    if (is_matrix_operation(operation)) {
      cost.matrices += matrix_cost(operation, graph[node].constant, graph.array_size(terms[0].first),
                                   graph.array_size(terms.back().first));
    }
    if (graph[node].is_array()) continue;
    cost.arithmetic += kNodeCost;
    for (const Term& term : terms) cost.arithmetic += term.second == kNoNode ? 1 : kPairCost;
    cost.functions += function_cost(operation);
  }
  return cost;
}

ProgramCost cost_of(const Tape& tape) {
  ProgramCost cost;
  for (int node = tape.inputs(); node < tape.size(); ++node) {
    const Operation operation = tape.operation(node);
    if (tape.uses(node) == 0) continue;
    if (is_matrix_operation(operation)) {
      std::vector<double> sizes;
      tape.for_each_operand(node, [&](int pack) { sizes.push_back(tape.term_count(pack)); });
      cost.matrices += matrix_cost(operation, tape.constant(node), sizes[0], sizes.back());
    }
    if (kind_of(operation) == OperationKind::kArray) continue;
    cost.arithmetic += kNodeCost + (tape.as_product(node) ? kPairCost : tape.term_count(node));
    cost.functions += function_cost(operation);
    if (operation != Operation::kSum) continue;
    // A sum takes in the sums and products that only it uses.
    tape.for_each_term(node, [&](const Term& term) {
      if (term.second == kNoNode && tape.operation(term.first) == Operation::kSum && tape.uses(term.first) == 1)
        cost.arithmetic -= kNodeCost + 1;
    });
  }
  return cost;
}

/// The nodes over the batches that they make, or the rows of the largest array.
double width_of(const Graph& graph) {
  // A long sum becomes a tree of sums of this many terms.
  constexpr uint32_t kTermsPerNode = 16;
  std::vector<int> levels(graph.size());
  std::set<std::tuple<int, Operation, uint32_t>> batches;
  double nodes = 0;
  double rows = 0;
  for (int node = graph.inputs(); node < graph.size(); ++node) {
    const Node& here = graph[node];
    for_each_operand(graph.terms(node),
                     [&](int operand) { levels[node] = std::max(levels[node], levels[operand] + 1); });
    if (here.operation == Operation::kLoop) rows = std::max<double>(rows, graph.loop_of(node).rows);
    if (is_matrix_operation(here.operation)) rows = std::max(rows, here.constant);
    if (here.is_array()) continue;
    batches.emplace(levels[node], here.operation, std::min(here.term_count, kTermsPerNode + 1));
    nodes += 1 + static_cast<int>(here.term_count / kTermsPerNode);
  }
  return std::max(rows, nodes / static_cast<double>(std::max<size_t>(1, batches.size())));
}

}  // namespace myriad::detail
