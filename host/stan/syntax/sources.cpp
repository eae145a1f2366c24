#include "host/stan/syntax/sources.hpp"

#include <algorithm>
#include <myriad/errors.hpp>
#include <string_view>

namespace myriad::detail::stan {
namespace {

/// Each character, or "?" for one that is malformed, that a terminal would obey, or that reverses the text.
std::vector<std::string_view> harmless_characters(std::string_view text, size_t skipped, size_t most) {
  std::vector<std::string_view> characters;
  for (size_t start = 0, count = 0; start < text.size() && characters.size() < most; ++count) {
    size_t end = start + 1;
    while (end < text.size() && continues_character(text[end])) ++end;
    const std::string_view character = text.substr(start, end - start);
    start = end;
    if (count < skipped) continue;
    const auto lead = static_cast<unsigned char>(character[0]);
    const size_t length = lead < 0x80 ? 1 : lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
    unsigned code = length == 1 ? lead : lead & (0x7fU >> length);
    for (const char byte : character.substr(1)) code = code << 6 | (byte & 0x3fU);
    const bool is_harmful = character.size() != length || code < ' ' || (code >= 0x7f && code <= 0x9f) ||
                            (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    characters.push_back(character == "\t" || character == "\r" ? " " : is_harmful ? "?" : character);
  }
  return characters;
}

std::string_view source_line(std::string_view text, int line) {
  for (; line > 1; --line) {
    const size_t end = text.find('\n');
    if (end == std::string_view::npos) return {};
    text.remove_prefix(end + 1);
  }
  return text.substr(0, text.find('\n'));
}

}  // namespace

std::string harmless_text(std::string_view text, size_t most, size_t skipped) {
  const std::vector<std::string_view> characters = harmless_characters(text, skipped, most + 1);
  std::string shown = skipped > 0 ? "..." : "";
  for (size_t index = 0; index < characters.size(); ++index) shown += index < most ? characters[index] : "...";
  return shown;
}

std::string in_quotes(std::string_view text) { return '"' + harmless_text(text, 80) + '"'; }

std::string Sources::place(Location where) const {
  return harmless_text(files.at(where.file).name, 1000) + ", line " + std::to_string(where.line) + ", column " +
         std::to_string(where.column);
}

std::string Sources::describe(Location where, const std::string& message) const {
  constexpr size_t kWidth = 140, kMostBeforeMark = 100;
  const size_t before = std::max(where.column, 1) - 1;
  const size_t skipped = before > kMostBeforeMark ? before - kMostBeforeMark : 0;
  const std::string number = std::to_string(where.line);
  return place(where) + ": " + message + "\n  " + number + " | " +
         harmless_text(source_line(files.at(where.file).text, where.line), kWidth, skipped) + "\n  " +
         std::string(number.size(), ' ') + " | " + std::string(before - skipped + (skipped > 0 ? 3 : 0), ' ') + "^";
}

void Sources::fail(Location where, const std::string& message) const { throw InputError(describe(where, message)); }

}  // namespace myriad::detail::stan
