#include "host/files/r_dump.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/base/cancellation.hpp"
#include "host/base/warning_code.hpp"
#include "host/files/file.hpp"
#include "host/files/r_values.hpp"
#include "host/files/text.hpp"

namespace myriad::detail {
namespace {

bool is_r_assignment(const RToken& token) { return token.text == "<-" || token.is('='); }

/// Where R's element number `offset` goes, when the last index is the fastest.
int64_t row_major_offset(int64_t offset, const std::vector<int64_t>& shape) {
  int64_t place = 0;
  for (const int64_t length : shape) {
    place = place * length + offset % length;
    offset /= length;
  }
  return place;
}

JsonField r_field(const std::string& name, RValue value, int64_t line) {
  constexpr int64_t kValuesPerQuestion = 1 << 20;
  if (!value.other.empty())
    return {{}, fmt::format("{}, on line {}, must be numbers, not {}", name, line, value.other)};
  if (value.missing) {
    const int64_t offset = row_major_offset(static_cast<int64_t>(*value.missing), value.shape);
    return {{}, (value.shape.empty() ? name : element_name(name, value.shape, offset)) + " must be a number, not NA"};
  }
  if (value.shape.size() < 2) return {{std::move(value.values), 0, value.shape}};
  std::vector<double> by_rows(value.values.size());
  for (int64_t i = 0; i < std::ssize(by_rows); ++i) {
    if ((i + 1) % kValuesPerQuestion == 0) stop_if_asked();
    by_rows[row_major_offset(i, value.shape)] = value.values[i];
  }
  return {{std::move(by_rows), static_cast<int>(value.shape.back()), value.shape}};
}

bool has_signs_of_r(std::string_view text) {
  for (const char* sign : {"<- ", "<-\n", "<-c(", "= c(", "=c(", "structure("}) {
    if (text.find(sign) != std::string::npos) return true;
  }
  return false;
}

}  // namespace

bool is_r_dump(std::string_view text, const std::string& name) {
  const std::string extension = extension_of(name);
  const bool named_so = extension == ".r" || extension == ".rdump";
  try {
    const RTokens tokens(text, name);
    if (!tokens.next().is_name() || !is_r_assignment(tokens.after_next()))
      return named_so && (tokens.next().kind == RToken::Kind::kEnd || tokens.after_next().is('('));
    if (named_so || (extension != ".csv" && extension != ".tsv" && has_signs_of_r(text))) return true;
    // A table may have a title such as "n = 10", but its rows are no assignments.
    std::vector<Warning> notes;
    parse_r_dump(text, name, notes);
    return true;
  } catch (const InputError&) {
    return named_so;
  }
}

JsonObject parse_r_dump(std::string_view text, const std::string& name, std::vector<Warning>& notes,
                        int64_t most_implied) {
  RTokens tokens(text, name);
  RValueReader reader(tokens, most_implied);
  JsonObject fields;
  std::vector<std::string> repeated;
  while (tokens.next().kind != RToken::Kind::kEnd) {
    if (tokens.take_if(';')) continue;
    if (!tokens.next().is_name()) tokens.fail_expecting("a name, as in y <- c(1, 2)");
    const RToken variable = tokens.take();
    const std::string key(variable.name());
    if (!is_r_assignment(tokens.next())) tokens.fail_expecting("<- after " + quote(key));
    tokens.take();
    if (!fields.insert_or_assign(key, r_field(key, reader.take_value(), variable.line)).second) repeated.push_back(key);
  }
  if (!repeated.empty()) {
    notes.push_back(
        {codes::kUnusedData, "",
         fmt::format("{} sets these again, and as in R the last value counts: {}", name, list_names(repeated)), false});
  }
  return fields;
}

bool is_r_binary(std::string_view bytes, const std::string& name) {
  using namespace std::string_view_literals;
  for (const std::string_view mark : {"X\n\0\0\0"sv, "RDX2\nX\n"sv, "RDX3\nX\n"sv, "RDA2\nA\n"sv, "RDA3\nA\n"sv}) {
    if (bytes.starts_with(mark)) return true;
  }
  // Dumps are often given these names too. R's other forms are bzip2, xz and ASCII.
  const std::string extension = extension_of(name);
  return (extension == ".rds" || extension == ".rdata" || extension == ".rda") &&
         (bytes.starts_with("BZh") || bytes.starts_with("\xFD") || bytes.starts_with("A\n"));
}

}  // namespace myriad::detail
