// The text of a Stan program and of the files that it includes, and places in it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace myriad::detail::stan {

struct Location {
  int file = 0;              ///< among the sources
  int line = 0, column = 0;  ///< from 1
};

struct SourceFile {
  std::string name;  ///< for messages: the path as given, or as the #include has it
  std::string text;  ///< UTF-8, with \n line ends
};

struct Sources {
  std::vector<SourceFile> files;  ///< the program first, and each included name once

  /// As "model.stan, line 3, column 7".
  [[nodiscard]] std::string place(Location where) const;
  /// The place and the message, then the line itself with a mark under the column.
  [[nodiscard]] std::string describe(Location where, const std::string& message) const;
  /// Throws that as an InputError.
  [[noreturn]] void fail(Location where, const std::string& message) const;
};

/// Of a byte of UTF-8. Columns count characters.
inline bool continues_character(char byte) { return (byte & 0xc0) == 0x80; }

/// For a message: at most so many characters after those that are skipped, with "?" for each control character.
std::string harmless_text(std::string_view text, size_t most, size_t skipped = 0);
std::string in_quotes(std::string_view text);

}  // namespace myriad::detail::stan
