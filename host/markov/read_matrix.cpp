#include "host/markov/read_matrix.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "host/files/file.hpp"
#include "host/files/table.hpp"
#include "host/files/text.hpp"
#include "host/markov/labels.hpp"
#include "host/run/validate.hpp"

namespace myriad {
namespace detail {
namespace {

void divide_by_row_sums(TransitionMatrix& matrix) {
  for (size_t i = 0; i < matrix.rows.size(); ++i) {
    const double total = std::accumulate(matrix.rows[i].begin(), matrix.rows[i].end(), 0.0);
    require(total > 0, fmt::format("{}: too few observations: no step leaves state {}", matrix.source,
                                   matrix.states.empty() ? std::to_string(i + 1) : quote(matrix.states[i])));
    for (double& value : matrix.rows[i]) value /= total;
  }
}

/// Rows that are labelled like the columns are put in the columns' order.
void order_by_labels(TransitionMatrix& matrix, const std::vector<std::string>& labels) {
  if (matrix.states.empty()) matrix.states = labels;
  if (labels.empty() || !std::ranges::is_permutation(labels, matrix.states)) return;
  const auto rows = matrix.rows;
  for (size_t i = 0; i < rows.size(); ++i)
    matrix.rows[i] = rows[std::ranges::find(labels, matrix.states[i]) - labels.begin()];
}

TransitionMatrix from_table(Table table, bool counts) {
  std::vector<std::string> labels = table.row_names;
  // States that are numbers show in the header too.
  const bool numbered = table.has_header && table.columns.size() == table.rows() + 1 && table.rows() > 0 &&
                        Table::label(table.columns[0], 0) == table.columns[1].name;
  const auto names = numbered ? table.columns.begin() : std::ranges::find_if(table.columns, &Column::is_text);
  if (names != table.columns.end() && labels.empty()) {
    for (size_t row = 0; row < table.rows(); ++row) labels.push_back(Table::label(*names, row));
    table.columns.erase(names);
  }
  std::erase_if(table.columns, [](const Column& column) { return column.is_text(); });
  for (const Column& column : table.columns) table.require_finite(column);
  require(table.columns.size() == table.rows(), fmt::format("{} has {} rows of {} numbers; expected a square table",
                                                            table.file, table.rows(), table.columns.size()));
  TransitionMatrix matrix{{}, std::vector<std::vector<double>>(table.rows()), table.file, {}};
  for (const Column& column : table.columns) {
    if (table.has_header) matrix.states.push_back(column.name);
    for (size_t row = 0; row < table.rows(); ++row) {
      const double value = column.values[row];
      if (value < 0) throw InputError(fmt::format("{}: {} is negative", table.place(column, row), value));
      matrix.rows[row].push_back(value);
    }
  }
  order_by_labels(matrix, labels.size() == table.rows() ? labels : std::vector<std::string>());
  if (counts) divide_by_row_sums(matrix);
  return matrix;
}

TransitionMatrix from_sequence(const std::string& text, const std::string& name) {
  TransitionMatrix matrix{{}, {}, name, {}};
  const std::vector<std::string> labels = read_labels(text, name, matrix.notes);
  require(labels.size() >= 2,
          fmt::format("{}: too few observations: a sequence needs 2 or more labels, not {}", name, labels.size()));
  // Numbers go in their own order, and before words.
  const auto key = [](const std::string& label) {
    const std::optional<Number> number = parse_number(label);
    return std::pair(number && !std::isnan(number->value) ? number->value : INFINITY, label);
  };
  const auto missing = [](const std::string& label) { return label.empty() || label == "NA"; };
  std::map<std::pair<double, std::string>, size_t> states;
  for (const std::string& label : std::set(labels.begin(), labels.end())) {
    if (!missing(label)) states[key(label)] = 0;
  }
  require_range(name + ": the number of states", std::ssize(states), 1, kMaxStates);
  for (auto& [label, index] : states) {
    index = matrix.states.size();
    matrix.states.push_back(label.second);
  }
  matrix.rows.assign(states.size(), std::vector<double>(states.size()));
  for (size_t i = 1; i < labels.size(); ++i) {
    if (!missing(labels[i - 1]) && !missing(labels[i]))
      ++matrix.rows[states[key(labels[i - 1])]][states[key(labels[i])]];
  }
  std::set<std::string> folded;
  for (const std::string& state : matrix.states) folded.insert(lower_case(state));
  if (folded.size() < states.size())
    matrix.notes.push_back({"label_case", "", "labels that differ only in case count as different states"});
  if (const auto gaps = std::ranges::count_if(labels, missing); gaps > 0) {
    matrix.notes.push_back(
        {"missing_labels", "", fmt::format("steps to and from {} missing labels are not counted", gaps)});
  }
  divide_by_row_sums(matrix);
  return matrix;
}

}  // namespace

TransitionMatrix parse_transition_matrix(std::string bytes, const std::string& name, ChainFile kind) {
  const std::string text = decode_text(std::move(bytes), name);
  if (kind == ChainFile::kSequence) return from_sequence(text, name);
  return from_table(parse_table(text, name, {.fractions = true}), kind == ChainFile::kCounts);
}

}  // namespace detail

TransitionMatrix read_transition_matrix(const std::string& path, ChainFile kind) {
  return detail::parse_transition_matrix(detail::read_bytes(path), path, kind);
}

}  // namespace myriad
