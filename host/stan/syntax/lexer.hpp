// From the text of a Stan program to its words, numbers and symbols.
#pragma once

#include <cstdint>
#include <functional>

#include "host/stan/syntax/old_spellings.hpp"

namespace myriad::detail::stan {

struct Token {
  enum class Kind : uint8_t { kWord, kInt, kReal, kText, kSymbol, kEnd };

  Kind kind = Kind::kEnd;
  Location where{};
  int end_column = 0;  ///< just after it
  double number = 0;
  std::string text{};  ///< as written, less any quotes

  /// Whether it is that word or symbol.
  [[nodiscard]] bool is(std::string_view spelling) const { return kind != Kind::kText && text == spelling; }
};

/// Of the first of the sources, to which it adds the files that are included. The last token is a kEnd.
std::vector<Token> read_tokens(Sources& sources, const std::function<std::string(const std::string&)>& read_include,
                               OldSpellings& old_spellings);

/// The message for a program beyond kMostTokens.
std::string too_many_tokens();

}  // namespace myriad::detail::stan
