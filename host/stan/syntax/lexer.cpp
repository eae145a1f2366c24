#include "host/stan/syntax/lexer.hpp"

#include <algorithm>
#include <charconv>
#include <limits>
#include <myriad/errors.hpp>

#include "host/stan/syntax/limits.hpp"

namespace myriad::detail::stan {
namespace {

/// Each comes before any that it begins with.
constexpr std::string_view kStanSymbols[] = {".*=", "./=", "%/%", ".*", "./", ".^", "+=", "-=", "*=", "/=",
                                             "==",  "!=",  "<=",  ">=", "&&", "||", "{",  "}",  "(",  ")",
                                             "[",   "]",   "<",   ">",  ",",  ";",  "|",  "?",  ":",  "!",
                                             "-",   "+",   "^",   "'",  "*",  "/",  "%",  "\\", "~",  "="};

bool is_ascii_digit(char c) { return c >= '0' && c <= '9'; }
bool is_ascii_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool is_in_word(char c) { return is_ascii_letter(c) || is_ascii_digit(c) || c == '_'; }
bool is_white_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/// Beyond the range of doubles, it is infinite or zero.
double literal_value(std::string digits) {
  std::erase(digits, '_');
  double value = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec == std::errc()) return value;
  const size_t exponent_at = std::min(digits.find_first_of("eE"), digits.size());
  double exponent = 0;
  for (const char c : digits.substr(exponent_at))
    if (is_ascii_digit(c)) exponent = 10 * exponent + (c - '0');
  if (digits.find('-') != std::string::npos) exponent = -exponent;
  exponent += static_cast<double>(std::min(digits.find('.'), exponent_at)) -
              static_cast<double>(digits.find_first_not_of("0."));
  return exponent > 0 ? std::numeric_limits<double>::infinity() : 0;
}

/// What all the files of a program share as they are read.
struct Lexing {
  Sources& sources;
  const std::function<std::string(const std::string&)>& read_include;
  OldSpellings& old_spellings;
  std::vector<Token> tokens{};
  std::vector<int> open_files{};
  size_t bytes = 0;
  int includes = 0;
};

class FileLexer {
 public:
  FileLexer(Lexing& lexing, int file) : lexing_(lexing), text_(lexing.sources.files[file].text), here_{file, 1, 1} {}

  /// Returns where the file ends.
  Location read() {
    lexing_.bytes += text_.size();
    if (lexing_.bytes > kMostProgramBytes)
      fail(here_, "a program of more than " + std::to_string(kMostProgramBytes >> 20) +
                      " MB, with its includes, is not supported");
    lexing_.open_files.push_back(here_.file);
    if (comes("\xef\xbb\xbf")) at_ = 3;
    while (at_ < text_.size()) {
      if (is_white_space(peek()))
        advance();
      else if (comes("//"))
        skip_line();
      else if (comes("/*"))
        skip_comment();
      else if (comes("#include") && !is_in_word(peek(8)))
        include();
      else if (peek() == '#') {
        lexing_.old_spellings.note(here_, "# comments (now //)");
        skip_line();
      } else
        read_token();
    }
    lexing_.open_files.pop_back();
    return here_;
  }

 private:
  [[noreturn]] void fail(Location where, const std::string& message) const { lexing_.sources.fail(where, message); }
  [[nodiscard]] char peek(size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\n'; }
  [[nodiscard]] bool comes(std::string_view text) const {
    return std::string_view(text_).substr(at_).starts_with(text);
  }

  void advance(size_t count = 1) {
    for (; count > 0; --count) {
      if (text_[at_++] == '\n')
        here_ = {here_.file, here_.line + 1, 1};
      else if (!continues_character(peek()))
        ++here_.column;
    }
  }

  void skip_line() {
    while (peek() != '\n') advance();
  }

  void skip_comment() {
    const size_t end = text_.find("*/", at_ + 2);
    if (end == std::string::npos) fail(here_, "this comment never ends: expected \"*/\"");
    advance(end + 2 - at_);
  }

  /// What stands between the character at hand and the next `closer` on the line.
  std::string read_enclosed(char closer) {
    const Location start = here_;
    advance();
    const size_t first = at_;
    for (; peek() != closer; advance())
      if (peek() == '\n')
        fail(start, std::string("this text never ends: expected a closing ") + closer + " on the same line");
    advance();
    return text_.substr(first, at_ - 1 - first);
  }

  std::string read_included_name() {
    while (at_ < text_.size() && is_white_space(peek())) advance();
    if (peek() == '"' || peek() == '\'' || peek() == '<') return read_enclosed(peek() == '<' ? '>' : peek());
    const size_t first = at_;
    while (!is_white_space(peek())) advance();
    return text_.substr(first, at_ - first);
  }

  void include() {
    const Location start = here_;
    advance(8);
    const std::string name = read_included_name();
    if (name.empty() || harmless_text(name, 1000) != name) fail(start, "expected the name of a file after #include");
    if (lexing_.open_files.size() > kDeepestInclude)
      fail(start, "includes that are nested more than " + std::to_string(kDeepestInclude) + " deep are not supported");
    if (++lexing_.includes > kMostIncludes)
      fail(start, "more than " + std::to_string(kMostIncludes) + " includes are not supported");
    std::vector<SourceFile>& files = lexing_.sources.files;
    size_t file = 1;
    while (file < files.size() && files[file].name != name) ++file;
    if (std::count(lexing_.open_files.begin(), lexing_.open_files.end(), static_cast<int>(file)) > 0)
      fail(start, in_quotes(name) + " includes itself");
    if (file == files.size()) {
      try {
        files.push_back({name, lexing_.read_include(name)});
      } catch (const InputError& error) {
        fail(start, error.what());
      }
    }
    FileLexer(lexing_, static_cast<int>(file)).read();
  }

  void skip_digits() {
    while (is_ascii_digit(peek())) advance(peek(1) == '_' && is_ascii_digit(peek(2)) ? 2 : 1);
  }

  void read_number(Token& token) {
    const size_t first = at_;
    skip_digits();
    const size_t end_of_int = at_;
    if (peek() == '.') {
      advance();
      skip_digits();
    }
    const size_t before_exponent = peek(1) == '+' || peek(1) == '-' ? 2 : 1;
    if ((peek() == 'e' || peek() == 'E') && is_ascii_digit(peek(before_exponent))) {
      advance(before_exponent);
      skip_digits();
    }
    if (peek() == 'i' && !is_in_word(peek(1)))
      fail(token.where, "an imaginary number is not supported: Myriad has no complex numbers");
    if (peek() == '_') fail(here_, "an underscore in a number must stand between two digits");
    token.kind = at_ == end_of_int ? Token::Kind::kInt : Token::Kind::kReal;
    token.number = literal_value(text_.substr(first, at_ - first));
    if (token.kind == Token::Kind::kInt && token.number > std::numeric_limits<int32_t>::max())
      fail(token.where, "an int can be at most 2147483647; for a real, add a decimal point");
  }

  void read_symbol() {
    for (const std::string_view symbol : kStanSymbols)
      if (peek() == symbol[0] && comes(symbol)) return advance(symbol.size());
    size_t length = 1;
    while (continues_character(peek(length))) ++length;
    const char* const advice = peek() == '_'   ? "; a name must begin with a letter"
                               : peek() == '.' ? "; a name may hold only letters, digits and underscores"
                               : peek() == '&' ? "; \"and\" is written &&"
                               : length > 1    ? "; outside comments and quotes, Stan takes only ASCII"
                                               : "";
    fail(here_, "the character " + in_quotes(text_.substr(at_, length)) + " has no meaning here" + advice);
  }

  void read_token() {
    Token token{.kind = Token::Kind::kSymbol, .where = here_};
    const size_t first = at_;
    if (peek() == '"') {
      token.kind = Token::Kind::kText;
      token.text = read_enclosed('"');
    } else if (is_ascii_letter(peek())) {
      token.kind = Token::Kind::kWord;
      while (is_in_word(peek())) advance();
    } else if (is_ascii_digit(peek(peek() == '.' ? 1 : 0))) {
      read_number(token);
    } else {
      read_symbol();
    }
    if (token.kind != Token::Kind::kText) token.text = text_.substr(first, at_ - first);
    token.end_column = here_.column;
    if (lexing_.tokens.size() >= kMostTokens) fail(token.where, too_many_tokens());
    lexing_.tokens.push_back(std::move(token));
  }

  Lexing& lexing_;
  std::string text_;  ///< a copy, since the sources move as they grow
  size_t at_ = 0;
  Location here_;
};

}  // namespace

std::string too_many_tokens() {
  return "a program of more than " + std::to_string(kMostTokens) + " words, numbers and symbols is not supported";
}

std::vector<Token> read_tokens(Sources& sources, const std::function<std::string(const std::string&)>& read_include,
                               OldSpellings& old_spellings) {
  Lexing lexing{sources, read_include, old_spellings};
  Location end = FileLexer(lexing, 0).read();
  if (!lexing.tokens.empty()) {
    end = lexing.tokens.back().where;
    end.column = lexing.tokens.back().end_column;
  }
  lexing.tokens.push_back({.where = end});
  return std::move(lexing.tokens);
}

}  // namespace myriad::detail::stan
