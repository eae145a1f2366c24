#include "host/files/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <limits>

#include "host/files/packed.hpp"
#include "myriad/errors.hpp"

namespace myriad::detail {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> convert(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  const bool converted = iconv(converter, &in, &in_left, &out, &out_left) != static_cast<size_t>(-1);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return converted ? std::optional(std::move(text)) : std::nullopt;
}

/// By byte-order mark, or by the zero byte that a Latin letter or digit has in UTF-16.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

const char* other_compression(std::string_view bytes) {
  if (bytes.starts_with("BZh") && bytes.size() > 4 && bytes.substr(4).starts_with("1AY&SY")) return "bzip2";
  if (bytes.starts_with("\xFD\x37zXZ\0"sv)) return "xz";
  return bytes.starts_with("\x28\xB5\x2F\xFD") ? "Zstandard" : nullptr;
}

void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  size_t size = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') {
      text[size++] = text[i];
    } else if (i + 1 == text.size() || text[i + 1] != '\n') {
      text[size++] = '\n';
    }
  }
  text.resize(size);
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
}

std::optional<double> parse_plain(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size() || error == std::errc::invalid_argument) return std::nullopt;
  if (error != std::errc::result_out_of_range) return value;
  long double wide = 0;
  if (std::from_chars(text.data(), end, wide).ec != std::errc()) return std::nullopt;
  return static_cast<double>(wide);
}

bool all_digits(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

/// Whether `whole` is digits in groups of three, as in 12,345,678.
bool is_grouped(std::string_view whole, char mark) {
  if (whole.starts_with('-')) whole.remove_prefix(1);
  const size_t first = whole.find(mark);
  if (first == 0 || first > 3 || whole[0] == '0' || (whole.size() - first) % 4 != 0) return false;
  for (size_t at = first; at < whole.size(); at += 4) {
    if (whole[at] != mark || !all_digits(whole.substr(at + 1, 3))) return false;
  }
  return all_digits(whole.substr(0, first));
}

std::optional<Number> parse_word(const std::string& word) {
  constexpr std::array kMissing{""sv, "na"sv, "n/a"sv, "#n/a"sv, "null"sv, "none"sv, "."sv, "-"sv, "?"sv, "<na>"sv};
  if (std::ranges::count(kMissing, word) > 0) {
    return Number{std::numeric_limits<double>::quiet_NaN(), Notation::kMissing, false};
  }
  if (word == "true" || word == "false") return Number{word == "true" ? 1.0 : 0.0, Notation::kWhole, false};
  return std::nullopt;
}

/// Spellings that from_chars does not take.
std::optional<Number> parse_unusual(std::string_view original) {
  std::string text = lower_case(original);
  if (const auto word = parse_word(text)) return word;
  replace_all(text, "\u2212", "-");
  for (const std::string_view space : {"\u00A0", "\u202F", "\u2019"}) replace_all(text, space, "'");
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);

  // Of two different marks the last is the decimal one; a mark that repeats, or an apostrophe, can only group.
  const size_t last = text.find_last_of(".,");
  const bool has_decimal = last != std::string::npos && text.find(text[last]) == last;
  const std::string whole = text.substr(0, has_decimal ? last : text.size());
  const size_t group = whole.find_first_of(".,'");
  const bool comma = has_decimal && text[last] == ',';
  const bool ambiguous = has_decimal && group == std::string::npos && is_grouped(text, text[last]);
  if (has_decimal) text[last] = '.';
  if (group != std::string::npos) {
    if (!is_grouped(whole, whole[group])) return std::nullopt;
    std::string digits = whole;
    std::erase(digits, whole[group]);
    text.replace(0, whole.size(), digits);
  }
  const auto value = parse_plain(text);
  if (!value) return std::nullopt;
  return Number{*value, comma ? Notation::kComma : (has_decimal ? Notation::kPoint : Notation::kWhole), ambiguous};
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& name) {
  if (is_packed(bytes)) bytes = unpack(bytes, name).bytes;
  if (const char* method = other_compression(bytes))
    throw InputError(fmt::format("{} is compressed with {}, not gzip or zip; unpack it first", name, method));
  if (is_packed(bytes) || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(name + " is a workbook or an archive; unpack it or save it as CSV");
  }
  std::optional<std::string> text;
  if (const char* encoding = wide_encoding(bytes)) {
    text = convert(bytes, encoding);
  } else if (std::ranges::all_of(bytes, [](char c) { return (c & 0x80) == 0; })) {
    text = std::move(bytes);
  } else if (text = convert(bytes, "UTF-8"); !text) {
    text = convert(bytes, "WINDOWS-1252");
  }
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError(name + " is not text in UTF-8, UTF-16 or Windows-1252");
  }
  while (text->starts_with("\uFEFF")) text->erase(0, 3);
  if (text->ends_with('\x1A')) text->pop_back();  // the end-of-file mark of DOS
  unify_line_ends(*text);
  return std::move(*text);
}

std::string_view trim(std::string_view text) {
  if (!text.empty() && text.front() > ' ' && text.front() < 0x7F && text.back() > ' ' && text.back() < 0x7F)
    return text;
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : {" ", "\t", "\n", "\u00A0", "\uFEFF", "\u200B"}) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

std::string quote(std::string_view text) {
  size_t shown = std::min<size_t>(text.size(), 40);
  while (shown > 0 && shown < text.size() && (text[shown] & 0xC0) == 0x80) --shown;
  return fmt::format("\"{}{}\"", text.substr(0, shown), shown < text.size() ? "..." : "");
}

std::string list_names(const std::vector<std::string>& names) {
  constexpr size_t kShown = 12;
  std::string list = names.empty() ? "none" : "";
  for (size_t i = 0; i < std::min(kShown, names.size()); ++i)
    list += (i == 0 ? "" : ", ") + (names[i].empty() ? "(unnamed)" : names[i]);
  return names.size() > kShown ? fmt::format("{} and {} more", list, names.size() - kShown) : list;
}

std::string plain_name(std::string_view name) {
  std::string plain = lower_case(name);
  std::erase_if(plain, [](char c) { return c == ' ' || c == '.' || c == '_'; });
  return plain;
}

std::optional<Number> parse_number(std::string_view text) {
  const auto value = parse_plain(text);
  if (!value) return parse_unusual(text);
  if (std::ranges::find(text, '.') == text.end()) return Number{*value, Notation::kWhole, false};
  return Number{*value, Notation::kPoint, text.size() > 4 && text[text.size() - 4] == '.' && is_grouped(text, '.')};
}

}  // namespace myriad::detail
