// Finds what each column of a table of draws is for, and puts the rows in order.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "host/base/cancellation.hpp"
#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"
#include "host/diagnose/formats.hpp"
#include "host/diagnose/sampler_records.hpp"
#include "host/diagnose/stan_header.hpp"
#include "host/files/text.hpp"

namespace myriad::detail {
namespace {

using Names = std::initializer_list<std::string_view>;
using RowList = std::vector<size_t>;

/// Of BEAST, MrBayes and people's own loops. A model may use them too, so the column must also count up.
constexpr std::string_view kCounterNames[] = {"draw", "iteration",  "iter",   "state",
                                              "gen",  "generation", "sample", "step"};
/// In this many rows, a column of any name that rises by even steps is no variable.
constexpr size_t kRowsThatShowACounter = 20;

bool is_whole(const Column& column) {
  return std::ranges::all_of(column.values,
                             [](double value) { return std::isnan(value) || value == std::floor(value); });
}

class DrawTable {
 public:
  explicit DrawTable(Table table) : table_(std::move(table)), set_{.file = table_.file} {
    chain_ = role({".chain", "chain__"}, {"chain", "chain_id"});
    iteration_ = role({".iteration", "iter__", ".draw", "draw__"}, {"iteration", "draw"});
    has_stan_records_ =
        is_cmdstan_file(table_) || first_of({"lp__", "chain__", "iter__", "draw__", "divergent__", "accept_stat__",
                                             "stepsize__", "treedepth__", "n_leapfrog__", "energy__"}) != nullptr;
  }

  ChainSet read() {
    RowList rows(table_.rows() - rows_before_draws(table_, set_.warnings));
    std::iota(rows.begin(), rows.end(), table_.rows() - rows.size());
    number_chains(rows);
    const Column* names = first_of({"parameter", "variable", ".variable", "name", "term"});
    const Column* values = first_of({"value", ".value"});
    if (names != nullptr && names->is_text() && values != nullptr) {
      read_long_form(rows, *names, *values);
    } else {
      read_wide_form(rows);
    }
    require(!set_.names.empty(), table_.file + " has no variables");
    add_notes();
    return std::move(set_);
  }

 private:
  [[nodiscard]] const Column* first_of(Names names) const {
    for (const std::string_view name : names) {
      if (const Column* column = table_.find(name)) return column;
    }
    return nullptr;
  }

  /// A plain name may belong to one of the model's variables instead.
  [[nodiscard]] const Column* role(Names reserved, Names plain) const {
    if (const Column* column = first_of(reserved)) return column;
    const Column* column = is_cmdstan_file(table_) ? nullptr : first_of(plain);
    return column != nullptr && is_whole(*column) ? column : nullptr;
  }

  void note(WarningCode code, const std::string& message) {
    set_.warnings.push_back({code, "", table_.file + ": " + message});
  }

  void number_chains(const RowList& rows) {
    chain_of_.resize(table_.rows());
    if (chain_ == nullptr) return;
    std::map<std::string, double> labels;
    const bool named = !chain_->words.empty();
    if (!named || std::ranges::any_of(chain_->words, &Column::Word::missing)) table_.require_finite(*chain_);
    for (const size_t row : rows) {
      chain_of_[row] =
          named ? labels.try_emplace(Table::label(*chain_, row), labels.size()).first->second : chain_->values[row];
    }
  }

  /// Whether it rises within each chain, but for going back to its first value.
  [[nodiscard]] bool is_counter(const Column& column, const RowList& rows) const {
    const bool named = std::ranges::count(kCounterNames, lower_case(column.name)) > 0;
    if (!column.words.empty() || !is_whole(column) || (!named && rows.size() < kRowsThatShowACounter)) return false;
    double even_step = 0;
    size_t rises = 0;
    for (size_t i = 1; i < rows.size(); ++i) {
      const double value = column.values[rows[i]];
      const double step = value - column.values[rows[i - 1]];
      if (chain_of_[rows[i]] != chain_of_[rows[i - 1]] || (step < 0 && value == column.values[rows[0]])) continue;
      if (!(step > 0) || (!named && rises > 0 && step != even_step)) return false;
      even_step = step;
      ++rises;
    }
    return rises >= 2 && 4 * rises >= 3 * (rows.size() - 1);
  }

  /// Files that were pasted together show it by a counter that starts again.
  void split_at_restarts(const Column& counter, const RowList& rows) {
    if (chain_ != nullptr || iteration_ != nullptr || set_.lengths.size() > 1) return;
    set_.lengths = {0};
    for (size_t i = 0; i < rows.size(); ++i) {
      if (i > 0 && counter.values[rows[i]] < counter.values[rows[i - 1]]) set_.lengths.push_back(0);
      ++set_.lengths.back();
    }
    if (set_.lengths.size() == 1) return;
    note(codes::kSplitChains, fmt::format("the counter {} starts again, so the rows are taken for {} chains",
                                          quote(counter.name), set_.lengths.size()));
  }

  /// Sorts the rows by chain and iteration, and returns the chains' lengths.
  std::vector<int64_t> put_in_order(RowList& rows) {
    if (iteration_ != nullptr &&
        std::ranges::any_of(iteration_->values, [](double value) { return std::isnan(value); })) {
      note(codes::kSetAside,
           fmt::format("the column {} has gaps or text, so the rows stay in their order", quote(iteration_->name)));
      unused_ = std::exchange(iteration_, nullptr);
    }
    const auto key = [&](size_t row) {
      return std::pair(chain_of_[row], iteration_ != nullptr ? iteration_->values[row] : 0);
    };
    if (!std::ranges::is_sorted(rows, {}, key)) std::ranges::stable_sort(rows, {}, key);
    std::vector<int64_t> lengths;
    for (size_t i = 0; i < rows.size(); ++i) {
      const bool same_chain = i > 0 && chain_of_[rows[i]] == chain_of_[rows[i - 1]];
      if (!same_chain) lengths.push_back(0);
      ++lengths.back();
      reordered_ |= same_chain && rows[i] < rows[i - 1];
      if (iteration_ != nullptr && i > 0 && key(rows[i]) == key(rows[i - 1])) {
        throw InputError(
            fmt::format("{}: iteration {} comes twice in one chain; a column named chain tells chains apart",
                        table_.place(*iteration_, rows[i]), iteration_->values[rows[i]]));
      }
    }
    return lengths;
  }

  static std::vector<double> values_at(const Column& column, const RowList& rows) {
    std::vector<double> values(rows.size());
    std::ranges::transform(rows, values.begin(), [&](size_t row) { return column.values[row]; });
    return values;
  }

  void add_variable(std::string name, const Column& column, const RowList& rows) {
    stop_if_asked();
    set_.names.push_back(std::move(name));
    set_.columns.push_back(values_at(column, rows));
  }

  bool is_sampler_record(const Column& column, const RowList& rows) {
    return judge_sampler_record(column.name, values_at(column, rows), table_.file, set_.warnings);
  }

  [[nodiscard]] bool has_role(const Column& column) const {
    return &column == chain_ || &column == iteration_ || &column == unused_;
  }

  /// A row for each value, as ggmcmc and tidybayes write.
  void read_long_form(const RowList& rows, const Column& names, const Column& values) {
    table_.require_numbers(values);
    std::map<std::string, RowList> rows_of;
    std::vector<std::string> order;
    for (const size_t row : rows) {
      const auto [at, added] = rows_of.try_emplace(Table::label(names, row));
      if (added) order.push_back(at->first);
      at->second.push_back(row);
    }
    for (const std::string& name : order) {
      const std::vector<int64_t> lengths = put_in_order(rows_of[name]);
      require(set_.names.empty() || lengths == set_.lengths,
              fmt::format("{}: {} and {} have different numbers of draws", table_.file, quote(order[0]), quote(name)));
      set_.lengths = lengths;
      if (judge_sampler_record(name, values_at(values, rows_of[name]), table_.file, set_.warnings)) {
        set_aside_.push_back(name);
      } else {
        add_variable(name, values, rows_of[name]);
      }
    }
    for (const Column& column : table_.columns) {
      if (has_role(column) || &column == &names || &column == &values) continue;
      if (!column.is_text()) is_sampler_record(column, rows_of[order[0]]);
      set_aside_.push_back(column.name);
    }
  }

  /// Whether a column is the sampler's and not the model's.
  bool sets_aside(const Column& column, const RowList& rows) {
    const std::string lower = lower_case(column.name);
    if (is_sampler_record(column, rows)) return true;
    if (lower == ".iteration" || lower == ".draw" || (lower.ends_with("__") && has_stan_records_)) return true;
    const bool last_hope = set_.names.empty() && &column == &table_.columns.back();
    if (last_hope || is_cmdstan_file(table_) || !is_counter(column, rows)) return false;
    split_at_restarts(column, rows);
    return true;
  }

  void read_wide_form(RowList& rows) {
    set_.lengths = put_in_order(rows);
    const bool from_stan =
        is_cmdstan_file(table_) || table_.find("lp__") != nullptr || table_.find("chain__") != nullptr;
    for (const Column& column : table_.columns) {
      if (has_role(column)) continue;
      if (column.is_text()) {
        set_.warnings.push_back(text_column_note(table_, column));
        if (chain_ == nullptr) set_.warnings.back().message += "; if it tells chains apart, name it chain";
      } else if (sets_aside(column, rows)) {
        set_aside_.push_back(column.name);
      } else {
        table_.require_numbers(column);
        const std::string name = from_stan ? bracketed(column.name) : column.name;
        add_variable(name.empty() ? fmt::format("V{}", set_.names.size() + 1) : name, column, rows);
      }
    }
    Column row_numbers{.name = "iter"};
    for (const std::string& name : table_.row_names)
      row_numbers.values.push_back(parse_number(name).value_or(Number{}).value);
    if (table_.row_names.empty() || !is_counter(row_numbers, rows)) return;
    row_numbers.name = "row number";
    split_at_restarts(row_numbers, rows);
  }

  void add_notes() {
    std::ranges::copy(table_.notes_with_row_names(), std::back_inserter(set_.warnings));
    if (!set_aside_.empty())
      note(codes::kSetAside, "these columns are not taken for variables: " + list_names(set_aside_));
    if (reordered_) note(codes::kReordered, "rows were put in the order of the column " + quote(iteration_->name));
    if (table_.cut_line) {
      set_.warnings.push_back(
          {codes::kCutLine, "",
           fmt::format("{}:{}: the last line is cut short, and is left out", table_.file, *table_.cut_line)});
    }
  }

  Table table_;
  ChainSet set_;
  const Column *chain_ = nullptr, *iteration_ = nullptr, *unused_ = nullptr;
  std::vector<double> chain_of_;  ///< by row
  std::vector<std::string> set_aside_;
  bool reordered_ = false;
  bool has_stan_records_ = false;  ///< then no name that ends in __ is the model's
};

}  // namespace

ChainSet read_draw_table(Table table) { return DrawTable(std::move(table)).read(); }

ChainSet parse_draw_table(std::string bytes, const std::string& file) {
  return read_draw_table(parse_table(decode_text(std::move(bytes), file), file, {.forgive_cut_line = true}));
}

}  // namespace myriad::detail
