#include "host/markov/labels.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "host/files/records.hpp"
#include "host/files/text.hpp"
#include "host/run/validate.hpp"

namespace myriad::detail {
namespace {

using Line = std::vector<std::string>;

/// Spaces part labels only where lines have several; a column may hold labels such as "light rain".
char label_delimiter(const std::string& text) {
  const auto uses = [&](char c) { return std::ranges::count(text, c); };
  const char mark = std::ranges::max({'\t', ';', ','}, {}, uses);
  if (uses(mark) > 0) return mark;
  const bool one_line = text.find('\n') >= text.find_last_not_of(" \n");
  return one_line || uses(' ') > 3 * uses('\n') ? ' ' : detect_delimiter(text, false);
}

/// A title and a header are words that never recur. Returns the last that it takes off.
Line drop_headings(std::vector<Line>& lines, std::vector<Warning>& notes) {
  constexpr int kMostHeadings = 3;
  std::map<std::string, int64_t> uses;
  for (const Line& line : lines) {
    for (const std::string& label : line) ++uses[label];
  }
  const auto is_heading = [&](const std::string& label) {
    return label.empty() || (uses[label] == 1 && !parse_number(label));
  };
  Line header;
  for (int i = 0; i < kMostHeadings && lines.size() > 3 && uses.size() > 2 && std::ranges::all_of(lines[0], is_heading);
       ++i) {
    header = lines[0];
    lines.erase(lines.begin());
    for (const std::string& label : header) uses.erase(label);
    notes.push_back({"header", "", quote(header[0]) + " occurs only at the top, and is taken for a heading"});
  }
  return header;
}

Line column_of(const std::vector<Line>& lines, size_t index) {
  Line column;
  for (const Line& line : lines) column.push_back(index < line.size() ? line[index] : "");
  return column;
}

size_t distinct(const Line& labels) {
  return std::set(labels.begin(), labels.end()).size() - (std::ranges::count(labels, "") > 0 ? 1 : 0);
}

}  // namespace

std::vector<std::string> read_labels(const std::string& text, const std::string& name, std::vector<Warning>& notes) {
  std::vector<Line> lines;
  size_t width = 0;
  for (RecordReader reader(text, label_delimiter(text), name); reader.next();) {
    Line& line = lines.emplace_back(reader.cells().begin(), reader.cells().end());
    while (line.size() > 1 && line.back().empty()) line.pop_back();
    width = std::max(width, line.size());
  }
  const bool named = drop_headings(lines, notes).size() > 1;
  const bool indexed = width == 2 && lines.size() > 3 && distinct(column_of(lines, 0)) == lines.size();
  Line labels;
  if (!named && !indexed) {
    for (const Line& line : lines) labels.insert(labels.end(), line.begin(), line.end());
    return labels;
  }
  // An index never repeats, and a remark never varies.
  for (size_t index = 0; index < width; ++index) {
    Line column = column_of(lines, index);
    if (const size_t kinds = distinct(column); kinds < 2 || kinds == lines.size()) continue;
    require(labels.empty(), name + " has several columns that could be the sequence; keep one");
    labels = std::move(column);
  }
  require(!labels.empty(), name + " has no column of labels that vary and recur");
  return labels;
}

}  // namespace myriad::detail
