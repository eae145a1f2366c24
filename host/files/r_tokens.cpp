#include "host/files/r_tokens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "host/base/cancellation.hpp"
#include "host/files/text.hpp"

namespace myriad::detail {
namespace {

bool is_r_digit(char c) { return c >= '0' && c <= '9'; }

bool is_r_word_part(char c) {
  return is_r_digit(c) || c == '.' || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c & 0x80) != 0;
}

constexpr std::string_view kNoBreakSpace = "\u00A0";

}  // namespace

RTokens::RTokens(std::string_view text, const std::string& file) : text_(text), file_(file) {
  next_ = scan();
  after_next_ = scan();
}

RToken RTokens::take() {
  constexpr int64_t kTokensPerQuestion = 1 << 16;
  if (++taken_ % kTokensPerQuestion == 0) stop_if_asked();
  return std::exchange(next_, std::exchange(after_next_, scan()));
}

bool RTokens::take_if(char symbol) {
  if (!next_.is(symbol)) return false;
  take();
  return true;
}

void RTokens::fail(const RToken& at, const std::string& message) const {
  const std::string_view before = text_.substr(0, at.text.data() - text_.data());
  const auto starts_character = [](char c) { return (c & 0xC0) != 0x80; };
  const auto column = 1 + std::ranges::count_if(before.substr(before.rfind('\n') + 1), starts_character);
  throw InputError(fmt::format("{} is not a valid R dump: line {}, column {}: {}", file_, at.line, column, message));
}

void RTokens::fail_expecting(const std::string& expected) const {
  const std::string_view found = next_.name().substr(0, next_.name().find('\n'));
  fail(next_, fmt::format("expected {}, not {}", expected,
                          next_.kind == RToken::Kind::kEnd ? "the end of the file" : quote(found)));
}

void RTokens::skip_blanks() {
  for (;; ++offset_) {
    if (at(offset_) == '#') offset_ = std::min(text_.find('\n', offset_), text_.size());
    const char c = at(offset_);
    if (c == '\n') {
      ++line_;
    } else if (text_.substr(offset_).starts_with(kNoBreakSpace)) {
      offset_ += kNoBreakSpace.size() - 1;
    } else if (c != ' ' && c != '\t' && c != '\f') {
      return;
    }
  }
}

/// With any letters that cling to it, so that 1x is one bad number.
void RTokens::skip_number() {
  const bool hexadecimal = at(offset_ + 1) == 'x' || at(offset_ + 1) == 'X';
  while (is_r_word_part(at(offset_)) && (at(offset_) & 0x80) == 0) {
    const bool exponent = (at(offset_++) | 0x20) == (hexadecimal ? 'p' : 'e');
    if (exponent && (at(offset_) == '-' || at(offset_) == '+')) ++offset_;
  }
}

RToken RTokens::scan() {
  const int64_t last_line = line_;
  skip_blanks();
  const size_t first = offset_;
  RToken token{RToken::Kind::kEnd, text_.substr(first, 0), line_, line_ != last_line};
  if (first == text_.size()) return token;
  const char c = text_[first];
  if (is_r_digit(c) || (c == '.' && is_r_digit(at(first + 1)))) {
    token.kind = RToken::Kind::kNumber;
    skip_number();
  } else if (is_r_word_part(c)) {
    token.kind = RToken::Kind::kWord;
    while (is_r_word_part(at(offset_)) && !text_.substr(offset_).starts_with(kNoBreakSpace)) ++offset_;
  } else if (c == '"' || c == '\'' || c == '`') {
    token.kind = RToken::Kind::kQuoted;
    for (++offset_; at(offset_) != c; ++offset_) {
      if (offset_ >= text_.size()) fail(token, "this quote is never closed");
      if (at(offset_) == '\\') ++offset_;
      if (at(offset_) == '\n') ++line_;
    }
    ++offset_;
  } else {
    token.kind = RToken::Kind::kSymbol;
    const bool comparison = at(first + 1) == '=' && (c == '=' || c == '<' || c == '>' || c == '!');
    offset_ += comparison || (c == '<' && at(first + 1) == '-') ? 2 : 1;
  }
  token.text = text_.substr(first, offset_ - first);
  return token;
}

}  // namespace myriad::detail
