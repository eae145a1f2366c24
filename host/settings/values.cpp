#include "host/settings/values.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <optional>

namespace myriad::detail {
namespace {

[[noreturn]] void reject(const std::string& text, const std::string& expected) {
  throw InputError("\"" + text + "\" is not " + expected);
}

template <class Number>
std::optional<Number> whole_text(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

std::vector<std::string> split_at(const std::string& text, char separator) {
  std::vector<std::string> parts(1);
  for (const char c : text) {
    if (c == separator) {
      parts.emplace_back();
    } else if (c != ' ') {
      parts.back() += c;
    }
  }
  return parts;
}

}  // namespace

bool parse_switch(const std::string& text) {
  if (text != "true" && text != "false") reject(text, "true or false");
  return text == "true";
}

double parse_real(const std::string& text) {
  const std::optional<double> value = whole_text<double>(text);
  if (!value || !std::isfinite(*value)) reject(text, "a finite number");
  return *value;
}

int64_t parse_count(const std::string& text) {
  if (const auto exact = whole_text<int64_t>(text)) return *exact;
  const std::optional<double> value = whole_text<double>(text);
  if (!value || *value != std::floor(*value)) reject(text, "a whole number");
  if (std::abs(*value) > 0x1p62) reject(text, "a number that can be counted to");
  return static_cast<int64_t>(*value);
}

int parse_small_count(const std::string& text) {
  const int64_t value = parse_count(text);
  if (std::abs(value) > std::numeric_limits<int>::max()) reject(text, "within range");
  return static_cast<int>(value);
}

uint64_t parse_seed(const std::string& text) {
  if (const auto exact = whole_text<uint64_t>(text)) return *exact;
  const std::optional<double> value = whole_text<double>(text);
  if (!value || *value != std::floor(*value) || *value < 0 || *value > 0x1p53) {
    reject(text, "a whole number from 0 to 2^64 - 1");
  }
  return static_cast<uint64_t>(*value);
}

uint64_t parse_bytes(const std::string& text) {
  std::string digits = text;
  std::ranges::transform(digits, digits.begin(), [](unsigned char c) { return static_cast<char>(std::toupper(c)); });
  if (digits.ends_with("IB")) digits.resize(digits.size() - 2);
  if (digits.ends_with('B')) digits.pop_back();
  const size_t unit = digits.empty() ? std::string::npos : std::string_view("KMGT").find(digits.back());
  if (unit != std::string::npos) digits.pop_back();
  const double bytes = std::ldexp(whole_text<double>(digits).value_or(0), 10 * static_cast<int>(unit + 1));
  if (!(bytes >= 1 && bytes < 0x1p63)) reject(text, "an amount of memory, such as 512M or 4G");
  return static_cast<uint64_t>(bytes);
}

std::vector<double> parse_reals(const std::string& text) {
  constexpr int64_t kLongestRange = 1'000'000;
  std::vector<double> values;
  for (const std::string& item : split_at(text, ',')) {
    const std::vector<std::string> range = split_at(item, ':');
    if (range.size() == 1) {
      values.push_back(parse_real(item));
      continue;
    }
    const int64_t count = range.size() == 3 ? parse_count(range[2]) : 0;
    if (count < 1 || count > kLongestRange) reject(item, "a range from:to:count, with a count from 1 to 1e6");
    const double from = parse_real(range[0]);
    const double to = parse_real(range[1]);
    for (int64_t i = 0; i < count; ++i) {
      values.push_back(count == 1 ? from
                                  : std::lerp(from, to, static_cast<double>(i) / static_cast<double>(count - 1)));
    }
  }
  return values;
}

std::vector<double> parse_fractions(const std::string& text) {
  std::vector<double> values;
  for (const std::string& item : split_at(text, ',')) {
    const std::vector<std::string> parts = split_at(item, '/');
    values.push_back(parse_real(parts[0]) / (parts.size() == 2 ? parse_real(parts[1]) : 1));
    if (parts.size() > 2 || !std::isfinite(values.back())) reject(item, "a number or a fraction");
  }
  return values;
}

std::vector<std::vector<int64_t>> parse_sizes(const std::string& text) {
  std::string plain = text;
  for (size_t times = 0; (times = plain.find("×")) != std::string::npos;) plain.replace(times, 2, "x");
  std::ranges::replace(plain, 'X', 'x');
  std::vector<std::vector<int64_t>> sizes;
  for (const std::string& size : split_at(plain, ',')) {
    std::vector<int64_t>& sides = sizes.emplace_back();
    for (const std::string& side : split_at(size, 'x')) {
      // As in 1,024, which is not two sizes.
      const bool thousands = sizes.size() > 1 && sides.empty() && side.size() == 3 && side[0] == '0';
      if (side.empty() || sides.size() == 3 || thousands)
        reject(text, "a size such as 1024x1024 or 64x64x64, or a list of them");
      sides.push_back(parse_count(side));
    }
    if (sides.size() == 1) sides.push_back(sides[0]);
  }
  return sizes;
}

std::string sizes_text(const std::vector<std::vector<int64_t>>& sizes) {
  std::string text;
  for (const std::vector<int64_t>& sides : sizes) {
    for (size_t i = 0; i < sides.size(); ++i)
      text += (i > 0 ? "x" : (text.empty() ? "" : ",")) + std::to_string(sides[i]);
  }
  return text;
}

}  // namespace myriad::detail
