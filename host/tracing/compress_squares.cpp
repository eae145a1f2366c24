// A sum of squares of linear forms is |A v|^2, for data A and unknowns v, which equals |R v|^2 where A = Q R. That is
// as accurate as the sum itself, which the normal equations would not be. R comes from Givens rotations, a row at a
// time (George and Heath 1980).
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <optional>

#include "host/tracing/passes.hpp"

namespace myriad::detail {
namespace {

constexpr size_t kFewestSquares = 16;
/// A form that takes more terms to write out is left as it is.
constexpr int kLongestForm = 2048;
/// Rotations may cost as much as this many evaluations of the squares.
constexpr int64_t kRotationBudget = 512;

using SparseRow = std::vector<std::pair<int, double>>;  ///< by rising column

/// Rotates the first entry of `row` into `pivot`, which begins in the same column.
void rotate(SparseRow& pivot, SparseRow& row) {
  const double length = std::hypot(pivot[0].second, row[0].second);
  const double cosine = pivot[0].second / length;
  const double sine = row[0].second / length;
  SparseRow kept{{pivot[0].first, length}};
  SparseRow rest;
  kept.reserve(pivot.size() + row.size());
  rest.reserve(pivot.size() + row.size());
  for (size_t i = 1, j = 1; i < pivot.size() || j < row.size();) {
    const bool in_pivot = j == row.size() || (i < pivot.size() && pivot[i].first <= row[j].first);
    const int column = in_pivot ? pivot[i].first : row[j].first;
    const double a = in_pivot ? pivot[i++].second : 0;
    const double b = j < row.size() && row[j].first == column ? row[j++].second : 0;
    kept.emplace_back(column, cosine * a + sine * b);
    if (const double left = cosine * b - sine * a; left != 0) rest.emplace_back(column, left);
  }
  pivot.swap(kept);
  row.swap(rest);
}

/// Weighted linear forms in nodes and in products of two nodes.
class Forms {
 public:
  /// False if the form is too long, or not finite.
  bool add(const Graph& graph, int node, double weight) {
    std::vector<Term> pending{{node, kNoNode, weight}};
    SparseRow& row = rows_.emplace_back(SparseRow{{column_of(kNoNode, kNoNode), 0}});
    for (int steps = 0; !pending.empty(); ++steps) {
      const Term term = pending.back();
      pending.pop_back();
      if (steps + pending.size() > kLongestForm || !std::isfinite(term.factor)) return false;
      if (term.second != kNoNode || !graph[term.first].is_sum()) {
        row.emplace_back(column_of(term.first, term.second), term.factor);
        continue;
      }
      row[0].second += term.factor * graph[term.first].constant;
      for (const Term& inner : graph.terms(term.first))
        pending.push_back({inner.first, inner.second, term.factor * inner.factor});
    }
    written_ += graph[node].term_count + 2;
    return std::isfinite(row[0].second);
  }

  /// Forms whose squares have the same sum, if they take half the terms or fewer. A term of no node is a constant.
  std::optional<std::vector<std::vector<Term>>> shortened() {
    if (rows_.size() < 2 * unknowns_.size()) return std::nullopt;
    put_rare_columns_first();
    std::vector<SparseRow> triangle(unknowns_.size());
    int64_t budget = kRotationBudget * written_;
    for (SparseRow& row : rows_) {
      while (!row.empty() && !triangle[row[0].first].empty()) {
        budget -= std::ssize(row) + std::ssize(triangle[row[0].first]);
        rotate(triangle[row[0].first], row);
      }
      if (budget < 0) return std::nullopt;
      if (!row.empty()) triangle[row[0].first].swap(row);
    }
    std::vector<std::vector<Term>> forms;
    int64_t terms = 0;
    for (const SparseRow& row : triangle) {
      if (row.empty()) continue;
      forms.emplace_back();
      for (const auto& [column, factor] : row)
        forms.back().push_back({unknowns_[column].first, unknowns_[column].second, factor});
      terms += std::ssize(row) + 1;
    }
    return 2 * terms <= written_ ? std::optional(forms) : std::nullopt;
  }

 private:
  int column_of(int first, int second) {
    const auto [found, fresh] = columns_.try_emplace({first, second}, static_cast<int>(unknowns_.size()));
    if (fresh) unknowns_.push_back({first, second});
    return found->second;
  }

  /// A group's own effect is then removed before those that all rows share, which keeps R sparse. The constant is last.
  void put_rare_columns_first() {
    std::vector<int64_t> counts(unknowns_.size());
    for (const SparseRow& row : rows_) {
      for (const auto& entry : row) ++counts[entry.first];
    }
    counts[0] = INT64_MAX;
    std::vector<int> order(unknowns_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return counts[a] < counts[b]; });
    std::vector<int> rank(order.size());
    const std::vector<Term> before = unknowns_;
    for (size_t i = 0; i < order.size(); ++i) {
      rank[order[i]] = static_cast<int>(i);
      unknowns_[i] = before[order[i]];
    }
    for (SparseRow& row : rows_) {
      for (auto& entry : row) entry.first = rank[entry.first];
      std::sort(row.begin(), row.end());
      for (size_t i = 1; i < row.size(); ++i) {
        if (row[i].first == row[i - 1].first) row[i].second += std::exchange(row[i - 1].second, 0);
      }
      std::erase_if(row, [](const auto& entry) { return entry.second == 0; });
    }
  }

  std::map<std::pair<int, int>, int> columns_;
  std::vector<Term> unknowns_;
  std::vector<SparseRow> rows_;
  int64_t written_ = 0;  ///< terms of the forms as the model has them
};

/// The two nodes, if a node is a multiple of their product.
std::optional<Term> as_product(const Graph& graph, int node) {
  if (!graph[node].is_sum() || graph[node].constant != 0 || graph[node].term_count != 1) return std::nullopt;
  const Term& term = graph.terms(node)[0];
  return term.second == kNoNode ? std::nullopt : std::optional(term);
}

/// A term of a sum that is `factor` (form times scale)^2.
struct Square {
  size_t place;
  int form;
  double factor;
};

class SquareCompressor {
 public:
  explicit SquareCompressor(const Graph& graph)
      : old_(graph), result_(graph.with_inputs_alone()), uses_(graph.count_uses()), renamed_(graph.size()) {}

  Graph run() {
    const TracingInto tracing(result_);
    std::vector<Term> terms;
    for (int node = 0; node < old_.size(); ++node) {
      renamed_[node] = node;
      if (node < old_.inputs()) continue;
      terms.clear();
      for (const Term& term : old_.terms(node)) terms.push_back(rename_term(term, renamed_));
      double constant = old_[node].constant;
      if (old_[node].is_sum() && terms.size() >= kFewestSquares) compress(node, terms, constant);
      renamed_[node] = result_.add(old_[node].operation, constant, terms);
    }
    for (const int output : old_.outputs) result_.outputs.push_back(renamed_[output]);
    return std::move(result_);
  }

 private:
  /// By their scale, which may be no node, and their sign.
  [[nodiscard]] std::map<std::pair<int, bool>, std::vector<Square>> find_squares(int sum) const {
    std::map<std::pair<int, bool>, std::vector<Square>> groups;
    for (size_t place = 0; place < old_[sum].term_count; ++place) {
      Term term = old_.terms(sum)[place];
      if (const std::optional<Term> inner = as_product(old_, term.first); inner && term.second == kNoNode)
        term = {inner->first, inner->second, term.factor * inner->factor};
      if (term.first != term.second) continue;
      Term parts = as_product(old_, term.first).value_or(Term{term.first});
      if (parts.second != kNoNode && !is_scale(parts.second, parts.first)) std::swap(parts.first, parts.second);
      groups[{parts.second, term.factor < 0}].push_back(
          {place, renamed_[parts.first], term.factor * parts.factor * parts.factor});
    }
    return groups;
  }

  [[nodiscard]] bool is_scale(int node, int other) const {
    const bool inverse = old_[node].operation == Operation::kInverse;
    return inverse != (old_[other].operation == Operation::kInverse) ? inverse : uses_[node] >= uses_[other];
  }

  void compress(int sum, std::vector<Term>& terms, double& constant) {
    for (const auto& [key, squares] : find_squares(sum)) {
      if (squares.size() < kFewestSquares) continue;
      Forms forms;
      const auto added = [&](const Square& square) {
        return forms.add(result_, square.form, std::sqrt(std::abs(square.factor)));
      };
      const auto shortened = std::ranges::all_of(squares, added) ? forms.shortened() : std::nullopt;
      if (!shortened) continue;
      for (const Square& square : squares) terms[square.place].factor = 0;
      const Traced scale = key.first == kNoNode ? Traced(1) : Traced::of(renamed_[key.first]);
      for (std::vector<Term> form : *shortened) {
        const double offset = form.back().first == kNoNode ? form.back().factor : 0;
        if (form.back().first == kNoNode) form.pop_back();
        const Traced root = (form.empty() ? offset : Traced::of(result_.add(Operation::kSum, offset, form))) * scale;
        const Traced square = (key.second ? -1 : 1) * (root * root);
        constant += square.offset;
        if (!square.is_constant()) terms.push_back({square.node, kNoNode, square.scale});
      }
    }
    std::erase_if(terms, [](const Term& term) { return term.factor == 0; });
  }

  const Graph& old_;
  Graph result_;
  std::vector<int> uses_, renamed_;
};

}  // namespace

Graph compress_squares(const Graph& graph) { return SquareCompressor(graph).run(); }

}  // namespace myriad::detail
