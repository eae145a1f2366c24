#include "host/files/r_values.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "host/files/text.hpp"

namespace myriad::detail {
namespace {

constexpr int kMostRNesting = 64;

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

bool is_r_whole(double value) { return std::abs(value) <= 0x1p53 && value == std::floor(value); }

bool is_r_length(double value) { return is_r_whole(value) && value >= 0 && value <= INT32_MAX; }

std::optional<double> r_literal(std::string_view text) {
  if (text.ends_with('L')) text.remove_suffix(1);
  const bool hexadecimal = text.starts_with("0x") || text.starts_with("0X");
  const char* last = text.data() + text.size();
  double value = 0;
  const auto [end, error] = hexadecimal ? std::from_chars(text.data() + 2, last, value, std::chars_format::hex)
                                        : std::from_chars(text.data(), last, value);
  if (end != last) return std::nullopt;
  if (error == std::errc()) return value;
  const std::optional<Number> rounded = parse_number(text);  // to 0 or infinity
  return rounded ? std::optional(rounded->value) : std::nullopt;
}

/// CmdStan takes infinity and NaN in any case.
std::optional<double> r_constant(std::string_view word) {
  if (word == "TRUE" || word == "T") return 1;
  if (word == "FALSE" || word == "F") return 0;
  const std::string lower = lower_case(word);
  if (lower == "inf" || lower == "infinity") return std::numeric_limits<double>::infinity();
  return lower == "nan" ? std::optional(std::numeric_limits<double>::quiet_NaN()) : std::nullopt;
}

std::string describe_r_term(const RToken& first, bool called) {
  if (first.text == "function") return "a function";
  if (first.text == "list" && called) return "a list";
  if (first.kind == RToken::Kind::kWord)
    return called ? "a call of " + quote(first.text) : "the word " + quote(first.text);
  if (first.kind == RToken::Kind::kNumber) return "a complex number";
  return first.kind == RToken::Kind::kQuoted ? "text" : "an expression";
}

void note_r_other(RValue& value, const std::string& other) {
  if (value.other.empty()) value.other = other;
}

void append_r_value(RValue& list, RValue part) {
  if (part.missing && !list.missing) list.missing = list.values.size() + *part.missing;
  note_r_other(list, part.other);
  list.values.insert(list.values.end(), part.values.begin(), part.values.end());
  list.shape = std::move(part.shape);
}

void give_r_shape(RValue& array, const RValue& lengths) {
  if (!lengths.other.empty() || lengths.values.empty() || lengths.values.size() > kMostRNesting ||
      !std::ranges::all_of(lengths.values, is_r_length))
    return note_r_other(array, fmt::format("an array whose dim is not 1 to {} counts", kMostRNesting));
  array.shape.assign(lengths.values.begin(), lengths.values.end());
  double count = 1;
  for (const double length : lengths.values) count = length == 0 ? 0 : count * length;
  if (count != static_cast<double>(array.values.size()))
    note_r_other(array, fmt::format("{} values with a dim of {}", array.values.size(), fmt::join(array.shape, " x ")));
}

}  // namespace

RValue RValueReader::take_value() {
  RValue value;
  add_value(value);
  return value;
}

/// Adds the numbers to `list`, and leaves their own shape there.
void RValueReader::add_value(RValue& list) {
  add_term(list);
  if (!at_operator()) return;
  note_r_other(list, "an expression");
  skip_expression(true);
}

void RValueReader::add_term(RValue& list) {
  const bool called = tokens_.after_next().is('(');
  if (called && is_among(tokens_.next().text, {"c", "structure", "integer", "double", "numeric", "logical",
                                               "as.integer", "as.double", "as.numeric"}))
    return add_call(list);
  if (add_number(list)) return tokens_.next().is(':') ? add_range(list) : void();
  note_r_other(list, describe_r_term(tokens_.next(), tokens_.after_next().is('(')));
  skip_expression(false);
}

/// Takes any signs even if no number follows them.
bool RValueReader::add_number(RValue& list) {
  bool negative = false;
  while (tokens_.next().is('-') || tokens_.next().is('+')) negative ^= tokens_.take().is('-');
  const RToken& token = tokens_.next();
  std::optional<double> value;
  if (token.kind == RToken::Kind::kNumber && !token.text.ends_with('i')) {
    value = r_literal(token.text);
    if (!value) tokens_.fail(token, quote(token.text) + " is not a number");
  } else if (is_among(token.text, {"NA", "NA_integer_", "NA_real_"})) {
    value = std::numeric_limits<double>::quiet_NaN();
    if (!list.missing) list.missing = list.values.size();
  } else if (token.kind == RToken::Kind::kWord) {
    value = r_constant(token.text);
  }
  if (!value) return false;
  list.values.push_back(negative ? -*value : *value);
  tokens_.take();
  return true;
}

/// Its first number is the last of `list`.
void RValueReader::add_range(RValue& list) {
  const RToken colon = tokens_.take();
  const double first = list.values.back();
  RValue end;
  if (!add_number(end)) skip_expression(false);
  if (end.values.empty() || !is_r_whole(first) || !is_r_whole(end.values[0]))
    return note_r_other(list, "a range whose ends are not whole numbers");
  const double steps = std::abs(end.values[0] - first);
  allow_implied(steps, colon);
  list.shape = {static_cast<int64_t>(steps) + 1};
  const int64_t direction = end.values[0] < first ? -1 : 1;
  for (int64_t i = 1; i < list.shape[0]; ++i) list.values.push_back(first + static_cast<double>(direction * i));
}

void RValueReader::add_call(RValue& list) {
  const RToken function = tokens_.take();
  if (++depth_ > kMostRNesting)
    tokens_.fail(function, fmt::format("calls are nested more than {} deep", kMostRNesting));
  tokens_.take();
  const auto before = std::ssize(list.values);
  if (function.text == "structure") {
    append_r_value(list, take_structure());
  } else {
    if (function.text == "c") {
      add_elements(list);
    } else if (function.text.starts_with("as.")) {
      add_value(list);
    } else {
      add_zeros(list);
    }
    if (function.text == "as.integer" && !std::all_of(list.values.begin() + before, list.values.end(), is_r_whole))
      note_r_other(list, "as.integer of a fraction");
    list.shape = {std::ssize(list.values) - before};
  }
  end_call(function);
  --depth_;
}

void RValueReader::add_elements(RValue& list) {
  if (tokens_.next().is(')')) return;
  do {
    take_argument_name();
    add_value(list);
  } while (tokens_.take_if(','));
}

void RValueReader::add_zeros(RValue& list) {
  if (tokens_.next().is(')')) return;
  take_argument_name();
  const RToken start = tokens_.next();
  const RValue count = take_value();
  if (!count.other.empty() || count.values.size() != 1 || !is_r_length(count.values[0]))
    return note_r_other(list, "a vector whose length is not a count");
  allow_implied(count.values[0], start);
  list.values.resize(list.values.size() + static_cast<size_t>(count.values[0]));
}

RValue RValueReader::take_structure() {
  const std::string_view first_name = take_argument_name();
  RValue array = take_value();
  if (!is_among(first_name, {"", ".Data"})) note_r_other(array, "a structure that does not begin with its values");
  while (tokens_.take_if(',')) {
    const std::string_view attribute = take_argument_name();
    if (attribute.empty()) tokens_.fail_expecting("a named attribute, such as dim = c(2, 3)");
    const char* first = tokens_.next().text.data();
    const RValue value = take_value();
    const std::string_view written(first, tokens_.next().text.data());
    if (is_among(attribute, {"dim", ".Dim"})) give_r_shape(array, value);
    // Passing over .dim or Dim would leave a matrix flat.
    else if (plain_name(attribute) == "dim")
      note_r_other(array, "an array with " + quote(attribute) + " for dim");
    // The numbers of these two are codes for their values.
    if (is_among(attribute, {"levels", ".Label"})) note_r_other(array, "a factor");
    if (attribute == "class" && written.find("integer64") != std::string::npos) note_r_other(array, "an integer64");
  }
  return array;
}

std::string_view RValueReader::take_argument_name() {
  if (!tokens_.next().is_name() || !tokens_.after_next().is('=')) return "";
  const std::string_view name = tokens_.take().name();
  tokens_.take();
  return name;
}

void RValueReader::end_call(const RToken& function) {
  if (!tokens_.take_if(')'))
    tokens_.fail_expecting(fmt::format("a comma, or the ) of the {}( on line {}", function.text, function.line));
}

void RValueReader::allow_implied(double count, const RToken& at) {
  if (count > static_cast<double>(most_implied_ - implied_))
    tokens_.fail(at, fmt::format("ranges and vectors of zeros may stand for at most {} numbers", most_implied_));
  implied_ += static_cast<int64_t>(count);
}

/// Whether the next token carries on an expression that could have ended. Outside brackets, a new line ends it.
bool RValueReader::at_operator() const {
  const RToken& token = tokens_.next();
  if (token.kind != RToken::Kind::kSymbol || token.text == "<-" || (token.starts_line && depth_ == 0)) return false;
  return token.text == "==" || std::string_view("+-*/^:<>!&|~%$@([").find(token.text[0]) != std::string::npos;
}

/// `complete` says whether what came before could stand alone.
void RValueReader::skip_expression(bool complete) {
  while (!complete || at_operator() || tokens_.next().text == "else") {
    const RToken token = tokens_.next();
    if (token.kind == RToken::Kind::kEnd || is_among(token.text, {")", "]", "}", ",", ";", "=", "<-"}))
      tokens_.fail_expecting("a value");
    const bool opens = is_among(token.text, {"(", "[", "{"});
    opens ? skip_brackets() : void(tokens_.take());
    const bool needs_body = is_among(token.text, {"function", "\\", "if", "for", "while"}) && tokens_.next().is('(');
    if (needs_body) skip_brackets();
    complete = opens || (token.kind != RToken::Kind::kSymbol && !needs_body && token.text != "else");
  }
}

void RValueReader::skip_brackets() {
  constexpr std::string_view kOpening = "([{";
  constexpr std::string_view kClosing = ")]}";
  const RToken first = tokens_.next();
  std::string awaited;
  do {
    const RToken& token = tokens_.next();
    if (token.kind == RToken::Kind::kEnd) tokens_.fail(first, "this bracket is never closed");
    if (const size_t kind = kOpening.find(token.text[0]); kind != std::string::npos) {
      awaited += kClosing[kind];
    } else if (kClosing.find(token.text[0]) != std::string::npos) {
      if (!token.is(awaited.back())) tokens_.fail_expecting({awaited.back()});
      awaited.pop_back();
    }
    tokens_.take();
  } while (!awaited.empty());
}

}  // namespace myriad::detail
