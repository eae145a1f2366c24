// Interval arithmetic over the graph. An edge that only rounding reaches, as exp reaches 0, does not count.
#include <algorithm>
#include <cmath>
#include <limits>

#include "host/tracing/loop.hpp"
#include "host/tracing/passes.hpp"

namespace myriad::detail {
namespace {

constexpr double kEndless = std::numeric_limits<double>::infinity();

struct Range {
  double low = -kEndless, high = kEndless;
  bool jumps = false;
};

Range times(const Range& a, const Range& b) {
  const auto product = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  const auto [low, high] =
      std::minmax({product(a.low, b.low), product(a.low, b.high), product(a.high, b.low), product(a.high, b.high)});
  return {low, high, a.jumps || b.jumps};
}

Range range_of_sum(double constant, std::span<const Term> terms, const std::vector<Range>& ranges) {
  Range sum{constant, constant};
  for (const Term& term : terms) {
    Range part = term.second == kNoNode ? ranges[term.first] : times(ranges[term.first], ranges[term.second]);
    if (term.first == term.second) part.low = std::max(0.0, part.low);
    part = times(part, {term.factor, term.factor});
    sum = {sum.low + part.low, sum.high + part.high, sum.jumps || part.jumps};
  }
  return sum;
}

Range range_of_function(Operation function, const Range& x) {
  using enum Operation;
  switch (function) {
    case kSum:
      return x;
    case kFrozen:
      return {x.low, x.high};
    case kExp:
      return {std::exp(x.low), std::exp(x.high), x.jumps};
    case kLog:
    case kLog1p:
      return {.jumps = x.jumps || !(x.low >= (function == kLog ? 0 : -1))};
    case kLgamma:
      return {.jumps = x.jumps || !(x.low >= 0)};
    case kSqrt:
      return {0, kEndless, x.jumps || !(x.low >= 0)};
    case kInverse:
      return x.low >= 0 ? Range{1 / x.high, 1 / std::abs(x.low), x.jumps} : Range{.jumps = x.jumps || x.high > 0};
    case kAbs:
    case kLog1pExp:
    case kErfc:
      return {0, kEndless, x.jumps};
    case kInvLogit:
      return {0, 1, x.jumps};
    case kTanh:
    case kSin:
    case kCos:
    case kErf:
      return {-1, 1, x.jumps};
    default:
      return {.jumps = x.jumps || function == kFloor};
  }
}

Range range_of_comparison(Operation comparison, const Range& a, const Range& b) {
  if (comparison == Operation::kEqual) return {0, a.jumps || b.jumps ? 1.0 : 0.0, a.jumps || b.jumps};
  if (a.high <= b.low && !a.jumps && !b.jumps) return {1, 1};
  return a.low >= b.high && !a.jumps && !b.jumps ? Range{0, 0} : Range{0, 1, true};
}

/// Over all rows.
Range range_of_forms(const LinearForms& forms, std::span<const Range> columns) {
  Range all{kEndless, -kEndless, std::ranges::any_of(columns, &Range::jumps)};
  for (int row = 0; row < forms.rows && (all.low > -kEndless || all.high < kEndless); ++row) {
    const double offset = forms.offsets.empty() ? 0 : forms.offsets[row];
    Range sum{offset, offset};
    forms.for_each_entry(row, [&](int column, double coefficient) {
      const Range part = times(columns[column], {coefficient, coefficient});
      sum = {sum.low + part.low, sum.high + part.high};
    });
    all = {std::min(all.low, sum.low), std::max(all.high, sum.high), all.jumps};
  }
  return all;
}

Range range_of(const Graph& graph, int node, std::vector<Range> ranges);

Range range_of_loop(const Loop& loop, std::span<const Range> operands) {
  std::vector<Range> inputs(operands.begin(), operands.begin() + loop.shared_operands);
  operands = operands.subspan(loop.shared_operands);
  for (const auto& forms : loop.forms) {
    inputs.push_back(range_of_forms(*forms, operands.first(forms->columns)));
    operands = operands.subspan(forms->columns);
  }
  const auto rows = static_cast<double>(loop.rows);
  return times(range_of(loop.body, loop.body.outputs[0], inputs), {rows, rows});
}

/// One range stands for all of an array's values.
Range range_of_array(const Graph& graph, int node, const std::vector<Range>& ranges) {
  const Operation operation = graph[node].operation;
  const std::span<const Term> terms = graph.terms(node);
  if (operation == Operation::kElement) return ranges[terms[0].first];
  if (operation == Operation::kLoop) {
    std::vector<Range> operands;
    for (const Term& term : graph.terms(terms[0].first)) operands.push_back(ranges[term.first]);
    return range_of_loop(graph.loop_of(node), operands);
  }
  // A matrix may be singular.
  const bool divides = operation != Operation::kPack && operation != Operation::kProduct;
  return {.jumps = divides || std::ranges::any_of(terms, [&](const Term& term) { return ranges[term.first].jumps; })};
}

/// `ranges` holds those of the inputs.
Range range_of(const Graph& graph, int node, std::vector<Range> ranges) {
  ranges.resize(graph.size());
  for (int at = graph.inputs(); at <= node; ++at) {
    const Operation operation = graph[at].operation;
    const auto operand = [&](size_t index) { return ranges[graph.terms(at)[index].first]; };
    if (graph[at].takes_a_sum()) {
      ranges[at] = range_of_function(operation, range_of_sum(graph[at].constant, graph.terms(at), ranges));
    } else if (graph[at].is_array()) {
      ranges[at] = range_of_array(graph, at, ranges);
    } else if (operation == Operation::kLogSumExp) {
      ranges[at].jumps = operand(0).jumps || operand(1).jumps;
    } else if (operation <= Operation::kEqual) {
      ranges[at] = range_of_comparison(operation, operand(0), operand(1));
    } else if (operation == Operation::kSelect && operand(0).low == operand(0).high) {
      ranges[at] = operand(operand(0).low != 0 ? 1 : 2);
    } else {
      ranges[at].jumps = true;
    }
  }
  return ranges[node];
}

}  // namespace

bool may_jump(const Graph& graph, int node) { return range_of(graph, node, {}).jumps; }

}  // namespace myriad::detail
