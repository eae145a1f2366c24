// What the checker knows of names, and says about them.
#include <algorithm>

#include "host/stan/check/checker.hpp"

namespace myriad::detail::stan {
namespace {

/// How many letters must be added, dropped, changed or swapped. Their case is ignored.
size_t edits_between(const std::string& one, const std::string& other) {
  std::vector<std::vector<size_t>> edits(one.size() + 1, std::vector<size_t>(other.size() + 1));
  const auto same = [&](size_t i, size_t j) { return (one[i - 1] | 0x20) == (other[j - 1] | 0x20); };
  for (size_t i = 0; i <= one.size(); ++i) {
    for (size_t j = 0; j <= other.size(); ++j) {
      size_t& fewest = edits[i][j];
      fewest = i + j;
      if (i > 0 && j > 0)
        fewest = std::min({edits[i - 1][j] + 1, edits[i][j - 1] + 1, edits[i - 1][j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) fewest = std::min(fewest, edits[i - 2][j - 2] + 1);
    }
  }
  return edits.back().back();
}

}  // namespace

bool ends_with_any(std::string_view name, std::initializer_list<std::string_view> suffixes) {
  return std::any_of(suffixes.begin(), suffixes.end(), [&](std::string_view suffix) { return name.ends_with(suffix); });
}

bool is_probability_name(std::string_view name) {
  return ends_with_any(name, {"_lpdf", "_lupdf", "_lpmf", "_lupmf", "_cdf", "_lcdf", "_lccdf"});
}

std::string normalized_name(const std::string& name) {
  return ends_with_any(name, {"_lupdf", "_lupmf"}) ? std::string(name).erase(name.size() - 4, 1) : name;
}

std::string list_types(std::span<const Type> types) {
  std::string text;
  for (const Type& type : types) text += (text.empty() ? "" : ", ") + to_string(type);
  return "(" + harmless_text(text, 400) + ")";
}

std::string suggest_name(const std::string& name, const std::vector<std::string>& known) {
  constexpr size_t kLongest = 48, kMostCompared = 5000;
  if (name.size() > kLongest) return "";
  size_t too_many = std::min<size_t>(name.size() / 3, 3) + 1, compared = 0;
  std::string suggestion;
  for (const std::string& other : known) {
    if (other.size() >= name.size() + too_many || name.size() >= other.size() + too_many) continue;
    if (++compared > kMostCompared) break;
    const size_t edits = edits_between(name, other);
    if (edits >= too_many) continue;
    too_many = edits;
    suggestion = "; did you mean " + in_quotes(other) + "?";
  }
  return suggestion;
}

}  // namespace myriad::detail::stan
