#include "host/files/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "host/base/cancellation.hpp"
#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"
#include "host/files/decimal_marks.hpp"
#include "host/files/file.hpp"
#include "host/files/records.hpp"
#include "host/files/text.hpp"
#include "myriad/data_frame.hpp"
#include "myriad/errors.hpp"

namespace myriad::detail {
namespace {

constexpr size_t kRowsPerQuestion = 1 << 14;
constexpr const char* kSplitNumbers = "; has a thousands separator split some numbers in two?";

using Cells = std::vector<std::string_view>;

/// Whether the cells are 1, 2, 3 and so on, or the same from 0.
template <class Texts>
bool counts_up(const Texts& cells) {
  const size_t first = !cells.empty() && cells[0] == "0" ? 0 : 1;
  for (size_t i = 0; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(first + i)) return false;
  }
  return true;
}

std::optional<Number> parse_cell(std::string_view cell, const TableOptions& options) {
  std::optional<Number> result = parse_number(cell);
  if (result || !options.fractions) return result;
  const size_t slash = cell.find('/');
  const bool percent = cell.ends_with('%');
  if (slash == std::string_view::npos && !percent) return std::nullopt;
  result = parse_number(trim(cell.substr(0, percent ? cell.size() - 1 : slash)));
  const auto divisor = parse_number(percent ? "100" : trim(cell.substr(slash + 1)));
  if (!result || !divisor) return std::nullopt;
  result->value /= divisor->value;
  return result;
}

void append_cell(Column& column, std::string_view cell, const std::optional<Number>& parsed) {
  if (!parsed || parsed->notation == Notation::kMissing)
    column.words.push_back({column.values.size(), std::string(cell), parsed.has_value()});
  column.values.push_back(parsed ? parsed->value : std::numeric_limits<double>::quiet_NaN());
}

void note_empty_rows(Table& table, int64_t count) {
  if (count == 0) return;
  table.notes.push_back(
      {codes::kEmptyRows, "",
       fmt::format("{}: empty rows among the data are skipped, not read as missing values: {} of them", table.file,
                   count)});
}

/// Spreadsheets pad rows with delimiters.
void drop_empty_columns(Table& table) {
  const auto is_empty = [&](const Column& column) {
    return column.name.empty() && column.words.size() == table.rows() &&
           std::ranges::all_of(column.words, [](const Column::Word& word) { return word.text.empty(); });
  };
  std::erase_if(table.columns, is_empty);
}

/// R and pandas write them under an empty name.
void take_row_names(Table& table) {
  if (!table.has_header || table.columns.size() < 2) return;
  const Column& first = table.columns.front();
  if (!first.name.empty() && first.name != "Unnamed: 0") return;
  for (size_t row = 0; row < table.rows(); ++row) table.row_names.push_back(Table::label(first, row));
  table.columns.erase(table.columns.begin());
}

/// Of the rows that are listed, from 1. It is the audit's column `index`.
Column read_texts(const std::vector<std::string>& texts, const std::vector<int64_t>& rows, const TableOptions& options,
                  MarkAudit& audit, size_t index) {
  Column column;
  for (const int64_t row : rows) {
    const std::string_view cell = trim(texts[row - 1]);
    const std::optional<Number> parsed = parse_cell(cell, options);
    if (parsed) audit.see(index, *parsed, cell, row);
    append_cell(column, cell, parsed);
    if (row % kRowsPerQuestion == 0) stop_if_asked();
  }
  return column;
}

/// A file would write a fraction with a point.
void show_point(const Column& column, const std::vector<int64_t>& rows, MarkAudit& audit, size_t index) {
  const auto fraction = std::ranges::find_if(column.values, [](double value) { return value > std::floor(value); });
  if (fraction == column.values.end()) return;
  audit.see(index, {*fraction, Notation::kPoint, false}, fmt::format("{}", *fraction),
            rows[fraction - column.values.begin()]);
}

void judge_marks(Table& table, const MarkAudit& audit, char delimiter, const TableOptions& options) {
  for (auto& [index, fault] : audit.faults(table, delimiter)) {
    require(options.columns_may_go_unread, fault);
    table.columns[index].fault = std::move(fault);
  }
}

Column read_numbers(std::vector<double> numbers, const std::vector<int64_t>& rows) {
  Column column{.values = std::move(numbers)};
  for (size_t i = 0; i < rows.size(); ++i) {
    column.values[i] = column.values[rows[i] - 1];
    if (std::isnan(column.values[i])) column.words.push_back({i, "", true});
  }
  column.values.resize(rows.size());
  return column;
}

class TableParser {
 public:
  TableParser(std::string_view text, const std::string& name, const TableOptions& options)
      : options_(options), delimiter_(detect_delimiter(text, options.fractions)), reader_(text, delimiter_, name) {
    table_.file = name;
  }

  Table parse() {
    if (!read_heading()) {
      throw InputError(table_.file + " has no rows of numbers" +
                       (reader_.comments().empty() ? "" : "; lines that start with # are comments"));
    }
    name_columns(reader_.cells().size());
    note_titles();
    read_rows();
    judge_marks(table_, audit_, delimiter_, options_);
    take_comments();
    drop_empty_columns(table_);
    take_row_names(table_);
    if (header_lacks_corner_) require_true_row_names();
    return std::move(table_);
  }

 private:
  [[nodiscard]] std::optional<Number> number(std::string_view cell) const { return parse_cell(cell, options_); }

  [[nodiscard]] bool is_text(std::string_view cell) const { return !number(cell); }

  [[nodiscard]] bool has_value(std::string_view cell) const {
    const auto parsed = number(cell);
    return parsed && parsed->notation != Notation::kMissing;
  }

  /// Whether the current record stands above the data: a title, or the header.
  [[nodiscard]] bool is_heading() const {
    const Cells& cells = reader_.cells();
    if (std::ranges::none_of(cells, [&](std::string_view cell) { return has_value(cell); })) {
      return std::ranges::any_of(cells, [&](std::string_view cell) { return is_text(cell); });
    }
    RecordReader ahead = reader_;
    if (!ahead.next()) return false;
    const Cells& below = ahead.cells();
    const bool any_text = std::ranges::any_of(cells, [&](std::string_view cell) { return is_text(cell); });
    const bool as_wide_as_header = cells.size() == header_.size() || cells.size() == header_.size() + 1;
    if (header_.size() > 1 && as_wide_as_header && std::ranges::count(header_, "") <= 1) return false;
    if (below.size() != cells.size()) return any_text;
    // Numbered columns, under an empty corner or beside a name that has a number below it.
    if (cells[0].empty() && !below[0].empty() && counts_up(Cells(cells.begin() + 1, cells.end()))) return true;
    const bool names_below = std::ranges::none_of(below, [&](std::string_view cell) { return has_value(cell); });
    return any_text && (names_below || (is_text(cells[0]) && has_value(below[0])));
  }

  /// Leaves the reader on the first row of data. The header is the last heading, unless that is a lone remark.
  bool read_heading() {
    const auto filled = [](const auto& cells) { return cells.size() - std::ranges::count(cells, ""); };
    while (reader_.next()) {
      if (is_lone_gap() && header_.size() != 1) continue;
      if (!is_heading()) return true;
      headings_.emplace_back(reader_.line(), *std::ranges::find_if_not(reader_.cells(), &std::string_view::empty));
      if (filled(reader_.cells()) >= std::min<size_t>(2, filled(header_))) {
        header_.assign(reader_.cells().begin(), reader_.cells().end());
        header_line_ = reader_.line();
      }
    }
    return false;
  }

  void name_columns(size_t width) {
    while (header_.size() > width && header_.back().empty()) header_.pop_back();
    const size_t names = header_.size() - std::ranges::count(header_, "");
    const std::string_view first = reader_.cells().front();
    const bool row_names =
        header_.size() + 1 == width && (is_text(first) || first == "1") && !reader_.cells().back().empty();
    const size_t values = width - std::ranges::count(reader_.cells(), "");
    if (names == 1 && values > 1 && !(width == 2 && (row_names || header_[0].empty()))) header_.clear();  // a title
    header_lacks_corner_ = !header_.empty() && row_names;
    if (header_lacks_corner_) header_.insert(header_.begin(), "");
    if (header_.size() < width && !header_.empty() && reader_.cells().back().empty()) header_.emplace_back();
    if (delimiter_ == ' ' && header_.size() != width) header_.clear();  // a title of several words
    table_.has_header = !header_.empty();
    table_.columns.resize(table_.has_header ? header_.size() : width);
    for (size_t i = 0; i < header_.size(); ++i) table_.columns[i].name = header_[i];
  }

  [[nodiscard]] bool is_lone_gap() const { return reader_.cells().size() == 1 && reader_.cells()[0].empty(); }

  void note_titles() {
    std::vector<std::string> titles;
    for (const auto& [line, text] : headings_) {
      if (!table_.has_header || line != header_line_) titles.push_back(fmt::format("line {} ({})", line, quote(text)));
    }
    if (titles.empty()) return;
    table_.notes.push_back(
        {codes::kTitle, "", fmt::format("{}: taken for a title, and left out: {}", table_.file, list_names(titles))});
  }

  void read_rows() {
    // In a table of one column, a missing value may have been saved as an empty line.
    const bool one_column = table_.columns.size() == 1;
    const auto skipped = [&] { return one_column ? reader_.empty_lines() : reader_.empty_rows(); };
    const int64_t before = skipped();
    int64_t gaps = 0;
    do {
      if (!one_column && is_lone_gap()) continue;
      add_row();
      gaps = skipped() - before;
      if (table_.rows() % kRowsPerQuestion == kRowsPerQuestion - 1) stop_if_asked();
    } while (reader_.next());
    note_empty_rows(table_, gaps);
  }

  void add_row() {
    const Cells& cells = reader_.cells();
    const size_t width = table_.columns.size();
    const bool fits = cells.size() >= width && std::all_of(cells.begin() + static_cast<ptrdiff_t>(width), cells.end(),
                                                           [](std::string_view cell) { return cell.empty(); });
    if (reader_.unterminated() && options_.forgive_cut_line && table_.rows() > 0 && stops_short(cells)) {
      table_.cut_line = reader_.line();
      return;
    }
    if (!fits) {
      const bool ends_short = cells.size() < width && !RecordReader(reader_).next();
      throw InputError(fmt::format("{}:{}: {} {} field{}, but line {} has {}", table_.file, reader_.line(),
                                   ends_short ? "the last row stops short: it has" : "this row has", cells.size(),
                                   cells.size() == 1 ? "" : "s",
                                   table_.has_header && !header_lacks_corner_ ? header_line_ : table_.lines.at(0),
                                   width) +
                       (header_lacks_corner_ ? kSplitNumbers : ""));
    }
    for (size_t i = 0; i < width; ++i) {
      const std::optional<Number> parsed = number(cells[i]);
      if (parsed) audit_.see(i, *parsed, cells[i], reader_.line());
      has_padded_group_ |= parsed && cells[i].size() == 3 && cells[i][0] == '0' && parsed->notation == Notation::kWhole;
      append_cell(table_.columns[i], cells[i], parsed);
    }
    table_.lines.push_back(reader_.line());
  }

  /// R gives its row names no heading. But they never repeat, and it writes no number as 040.
  void require_true_row_names() const {
    const std::set<std::string_view> distinct(table_.row_names.begin(), table_.row_names.end());
    const bool numbers = !table_.row_names.empty() && !is_text(table_.row_names[0]);
    require(!has_padded_group_ && (!numbers || distinct.size() == table_.row_names.size()),
            fmt::format("{}: the rows have one more field than line {}{}", table_.file, header_line_, kSplitNumbers));
  }

  [[nodiscard]] bool stops_short(const Cells& cells) const {
    if (cells.size() != table_.columns.size()) return cells.size() < table_.columns.size();
    return table_.columns.back().words.empty() && !has_value(cells.back()) && cells.back() != "NA";
  }

  /// Whether it would be a row of this table, but for its #.
  [[nodiscard]] bool looks_like_row(const RecordReader::Comment& comment) const {
    if (comment.line < (table_.has_header ? header_line_ : 0)) return false;
    RecordReader reader(comment.text.substr(std::min(comment.text.find_first_not_of('#'), comment.text.size())),
                        delimiter_, "");
    try {
      if (!reader.next() || reader.cells().size() != table_.columns.size()) return false;
    } catch (const InputError&) {
      return false;
    }
    const Cells& cells = reader.cells();
    for (size_t i = 1; i < cells.size(); ++i) {
      if (is_text(cells[i]) && table_.columns[i].words.empty()) return false;
    }
    return std::ranges::any_of(cells, [&](std::string_view cell) { return has_value(cell); });
  }

  void take_comments() {
    std::vector<RecordReader::Comment> rows;
    for (const RecordReader::Comment& comment : reader_.comments()) {
      table_.comments.emplace_back(comment.text);
      if (looks_like_row(comment)) rows.push_back(comment);
    }
    if (!rows.empty()) table_.notes.push_back(commented_rows_note(table_.file, rows));
  }

  const TableOptions& options_;
  char delimiter_;
  RecordReader reader_;
  std::vector<std::string> header_;
  std::vector<std::pair<int64_t, std::string>> headings_;  ///< the line of each, and its first cell
  int64_t header_line_ = 0;
  bool header_lacks_corner_ = false, has_padded_group_ = false;
  MarkAudit audit_;
  Table table_;
};

}  // namespace

bool Table::rows_are_numbered() const { return counts_up(row_names); }

std::vector<Warning> Table::notes_with_row_names() const {
  std::vector<Warning> all = notes;
  if (rows_are_numbered()) return all;
  all.push_back({codes::kSetAside, "",
                 fmt::format("{}: the first column has no name, and is set aside as row labels: {}", file,
                             list_names(row_names))});
  return all;
}

const Column* Table::find(std::string_view name) const {
  const Column* found = nullptr;
  for (const bool exact : {true, false}) {
    for (const Column& column : columns) {
      if (exact ? column.name != name : lower_case(column.name) != lower_case(name)) continue;
      if (found != nullptr) throw InputError(fmt::format("{} has two columns named {}", file, quote(name)));
      found = &column;
    }
    if (found != nullptr) break;
  }
  return found;
}

std::string Table::place(const Column& column, size_t row) const {
  return fmt::format("{}: column {}", row_place(file, lines[row], in_memory),
                     column.name.empty() ? std::to_string(&column - columns.data() + 1) : quote(column.name));
}

void Table::require_numbers(const Column& column) const {
  require(column.fault.empty(), column.fault);
  for (const Column::Word& word : column.words) {
    if (!word.missing)
      throw InputError(fmt::format("{}: {} is not a number", place(column, word.row), quote(word.text)));
  }
}

void Table::require_complete(const Column& column) const {
  require_numbers(column);
  if (!column.words.empty()) throw InputError(place(column, column.words[0].row) + ": a value is missing");
}

void Table::require_finite(const Column& column) const {
  require_complete(column);
  for (size_t row = 0; row < rows(); ++row) {
    if (std::isfinite(column.values[row])) continue;
    throw InputError(fmt::format("{}: {} is not a finite number", place(column, row), column.values[row]));
  }
}

std::string Table::label(const Column& column, size_t row) {
  const auto word = std::ranges::lower_bound(column.words, row, {}, &Column::Word::row);
  return word != column.words.end() && word->row == row ? word->text : fmt::format("{}", column.values[row]);
}

std::string row_place(const std::string& file, int64_t line, bool in_memory) {
  return fmt::format("{}{}{}", file, in_memory ? ", row " : ":", line);
}

Warning text_column_note(const Table& table, const Column& column) {
  return {"text_column", "",
          fmt::format("{}: the column {} holds text, and is left out", table.file, quote(column.name))};
}

Table parse_table(const std::string& text, const std::string& name, const TableOptions& options) {
  return TableParser(text, name, options).parse();
}

Table read_table(const std::string& path, const TableOptions& options) {
  return parse_table(decode_text(read_bytes(path), path), path, options);
}

size_t rows_of(const DataFrame& frame) {
  require(!frame.columns.empty(), frame.name + " has no columns");
  const size_t rows = frame.columns[0].numbers.size() + frame.columns[0].texts.size();
  for (const DataFrame::Column& column : frame.columns) {
    require(
        std::max(column.numbers.size(), column.texts.size()) == rows &&
            (column.numbers.empty() || column.texts.empty()),
        fmt::format("{}: the column {} must have {} numbers or {} texts", frame.name, quote(column.name), rows, rows));
  }
  return rows;
}

Table frame_table(DataFrame frame, const TableOptions& options) {
  Table table{.file = frame.name, .has_header = frame.has_header, .in_memory = true};
  const size_t rows = rows_of(frame);
  for (size_t row = 0; row < rows; ++row) {
    const auto is_filled = [row](const DataFrame::Column& column) {
      return column.texts.empty() ? !std::isnan(column.numbers[row]) : !trim(column.texts[row]).empty();
    };
    if (frame.columns.size() == 1 || std::ranges::any_of(frame.columns, is_filled))
      table.lines.push_back(static_cast<int64_t>(row) + 1);
  }
  require(table.rows() > 0, table.file + " has no rows of numbers");
  note_empty_rows(table, table.lines.back() - table.lines.front() + 1 - std::ssize(table.lines));
  MarkAudit audit;
  for (DataFrame::Column& given : frame.columns) {
    stop_if_asked();
    const size_t index = table.columns.size();
    table.columns.push_back(given.texts.empty() ? read_numbers(std::move(given.numbers), table.lines)
                                                : read_texts(given.texts, table.lines, options, audit, index));
    if (given.texts.empty()) show_point(table.columns.back(), table.lines, audit, index);
    if (frame.has_header) table.columns.back().name = trim(given.name);
  }
  judge_marks(table, audit, ',', options);
  require(options.columns_may_go_unread || !std::ranges::all_of(table.columns, &Column::is_text),
          table.file + " has no rows of numbers");
  drop_empty_columns(table);
  require(!table.columns.empty(), table.file + " has no rows of numbers");
  take_row_names(table);
  return table;
}

}  // namespace myriad::detail
