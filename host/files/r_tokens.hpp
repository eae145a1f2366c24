// The words of R's language, as far as files of data need them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace myriad::detail {

struct RToken {
  enum class Kind : uint8_t { kNumber, kWord, kQuoted, kSymbol, kEnd };

  Kind kind = Kind::kEnd;
  std::string_view text;  ///< as written, with any quotes
  int64_t line = 1;
  bool starts_line = false;

  [[nodiscard]] bool is(char symbol) const { return text.size() == 1 && text[0] == symbol; }
  [[nodiscard]] bool is_name() const { return kind == Kind::kWord || kind == Kind::kQuoted; }
  [[nodiscard]] std::string_view name() const { return kind == Kind::kQuoted ? text.substr(1, text.size() - 2) : text; }
};

/// Passes over blanks and comments.
class RTokens {
 public:
  /// Both must outlive this. `file` is for messages.
  RTokens(std::string_view text, const std::string& file);

  [[nodiscard]] const RToken& next() const { return next_; }
  [[nodiscard]] const RToken& after_next() const { return after_next_; }
  RToken take();
  bool take_if(char symbol);

  /// Throws an InputError with the token's line and column.
  [[noreturn]] void fail(const RToken& at, const std::string& message) const;
  /// At the next token.
  [[noreturn]] void fail_expecting(const std::string& expected) const;

 private:
  RToken scan();
  void skip_blanks();
  void skip_number();
  [[nodiscard]] char at(size_t offset) const { return offset < text_.size() ? text_[offset] : '\0'; }

  std::string_view text_;
  const std::string& file_;
  size_t offset_ = 0;
  int64_t line_ = 1, taken_ = 0;
  RToken next_, after_next_;
};

}  // namespace myriad::detail
