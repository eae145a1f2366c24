#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "host/draws/formats.hpp"
#include "host/files/text.hpp"
#include "host/run/validate.hpp"

namespace myriad::detail {
namespace {

const Column* first_of(const Table& table, std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const Column* column = table.find(name)) return column;
  }
  return nullptr;
}

/// From a CmdStan comment such as "#   num_warmup = 100 (Default)".
std::optional<double> stan_setting(const Table& table, std::string_view key) {
  for (const std::string_view comment : table.comments) {
    const size_t equals = comment.find('=');
    if (equals == std::string_view::npos || trim(comment.substr(1, equals - 1)) != key) continue;
    const std::string_view rest = trim(comment.substr(equals + 1));
    if (const auto number = parse_number(rest.substr(0, rest.find_first_of(" ,;\t")))) return number->value;
  }
  return std::nullopt;
}

size_t saved_warmup_rows(const Table& table) {
  if (stan_setting(table, "save_warmup") != 1) return 0;
  const double rows = std::ceil(stan_setting(table, "num_warmup").value_or(stan_setting(table, "warmup").value_or(0)) /
                                stan_setting(table, "thin").value_or(1));
  require(rows >= 0 && rows < static_cast<double>(table.rows()), table.file + " has no draws after its saved warm-up");
  return static_cast<size_t>(rows);
}

/// beta.1.2 as beta[1,2].
std::string bracketed(const std::string& name) {
  const size_t dot = name.find('.');
  if (dot == std::string::npos || dot == 0 || name.ends_with('.') ||
      name.find_first_not_of(".0123456789", dot) != std::string::npos)
    return name;
  std::string indices = name.substr(dot + 1);
  std::ranges::replace(indices, '.', ',');
  return name.substr(0, dot) + "[" + indices + "]";
}

/// The rows to use, chain by chain and in the order of their iterations.
std::vector<size_t> order_rows(const Table& table, const Column* chain, const Column* iteration, ChainSet& set) {
  std::vector<size_t> rows(table.rows() - saved_warmup_rows(table));
  std::iota(rows.begin(), rows.end(), table.rows() - rows.size());
  std::vector<double> ids(table.rows());
  if (chain != nullptr) {
    std::map<std::string, double> labels;
    const bool named = !chain->words.empty();
    if (!named || std::ranges::any_of(chain->words, &Column::Word::missing)) table.require_finite(*chain);
    for (const size_t row : rows) {
      ids[row] =
          named ? labels.try_emplace(Table::label(*chain, row), labels.size()).first->second : chain->values[row];
    }
  }
  const bool timed =
      iteration != nullptr && std::ranges::none_of(iteration->values, [](double value) { return std::isnan(value); });
  const auto key = [&](size_t row) { return std::pair(ids[row], timed ? iteration->values[row] : 0); };
  if (!std::ranges::is_sorted(rows, {}, key))
    std::ranges::sort(rows, {}, [&](size_t row) { return std::pair(key(row), row); });
  for (size_t i = 0; i < rows.size(); ++i) {
    if (i == 0 || ids[rows[i]] != ids[rows[i - 1]]) set.lengths.push_back(0);
    ++set.lengths.back();
    if (timed && i > 0 && key(rows[i]) == key(rows[i - 1])) {
      throw InputError(fmt::format("{}: iteration {} comes twice in one chain; a column named chain tells chains apart",
                                   table.place(*iteration, rows[i]), iteration->values[rows[i]]));
    }
  }
  return rows;
}

void note_divergences(const Table& table, const std::vector<size_t>& rows, ChainSet& set) {
  const Column* divergent = table.find("divergent__");
  if (divergent == nullptr) return;
  const auto count = std::ranges::count_if(rows, [&](size_t row) { return divergent->values[row] == 1; });
  if (count == 0) return;
  set.warnings.push_back(
      {"divergences", "", fmt::format("{} marks {} divergent transitions", table.file, count), false});
}

}  // namespace

ChainSet parse_draw_table(std::string bytes, const std::string& file) {
  Table table = parse_table(decode_text(std::move(bytes), file), file, {.forgive_cut_line = true});
  const Column* chain = first_of(table, {".chain", "chain"});
  const Column* iteration = first_of(table, {".iteration", "iteration", ".draw", "draw"});
  const bool from_stan = table.find("lp__") != nullptr || stan_setting(table, "stan_version_major");
  ChainSet set{file, {}, {}, {}, {}};
  const std::vector<size_t> rows = order_rows(table, chain, iteration, set);
  note_divergences(table, rows, set);
  for (Column& column : table.columns) {
    const std::string lower = lower_case(column.name);
    const bool counter = lower == ".iteration" || lower == ".draw" || lower == "draw";
    if (&column == chain || &column == iteration || counter || (from_stan && lower.ends_with("__"))) continue;
    if (column.is_text()) {
      set.warnings.push_back(
          {"text_column", "", fmt::format("{}: the column {} holds text, and is left out", file, quote(column.name))});
      continue;
    }
    table.require_numbers(column);
    set.names.push_back(column.name.empty() ? fmt::format("V{}", set.names.size() + 1)
                                            : (from_stan ? bracketed(column.name) : column.name));
    std::vector<double>& values = set.columns.emplace_back(rows.size());
    std::ranges::transform(rows, values.begin(), [&](size_t row) { return column.values[row]; });
    column.values = {};
  }
  require(!set.names.empty(), file + " has no variables");
  if (table.cut_line) {
    set.warnings.push_back({"cut_line", "",
                            fmt::format("{}:{}: the last line is cut short, and is left out", file, *table.cut_line),
                            false});
  }
  return set;
}

}  // namespace myriad::detail
