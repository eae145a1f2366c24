// Splits delimited text into records, and finds out which delimiter it has.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace myriad::detail {

inline constexpr size_t kMaxLineBytes = size_t{1} << 28;

class RecordReader {
 public:
  /// A space as the delimiter means any run of spaces and tabs. `name` is for messages.
  RecordReader(std::string_view text, char delimiter, std::string name)
      : text_(text), delimiter_(delimiter), name_(std::move(name)) {}

  /// Moves to the next record, past comments and records that are all empty. A lone "" is a record: that is how a
  /// missing value is written in a table of one column.
  bool next();

  /// Trimmed and unquoted; valid until the next record.
  [[nodiscard]] const std::vector<std::string_view>& cells() const { return cells_; }
  [[nodiscard]] int64_t line() const { return line_; }
  /// Whether the text ends in this record, with no line end.
  [[nodiscard]] bool unterminated() const { return at_ > text_.size(); }
  /// Of the records passed over so far: all, and those that held delimiters.
  [[nodiscard]] int64_t empty_lines() const { return empty_lines_; }
  [[nodiscard]] int64_t empty_rows() const { return empty_rows_; }
  [[nodiscard]] const std::vector<std::string_view>& comments() const { return comments_; }

 private:
  void read_record();
  std::string_view read_quoted();
  std::string_view read_bare();
  void skip_blanks();
  [[nodiscard]] bool ends_cell(char c) const {
    return c == delimiter_ || c == '\n' || (delimiter_ == ' ' && c == '\t');
  }

  std::string_view text_;
  char delimiter_;
  std::string name_;
  size_t at_ = 0;
  int64_t line_ = 0, next_line_ = 1, empty_lines_ = 0, empty_rows_ = 0;
  std::vector<std::string_view> cells_, comments_;
  std::deque<std::string> unescaped_;
};

/// For one column, a character that is not in the text.
char detect_delimiter(std::string_view text, bool fractions);

}  // namespace myriad::detail
