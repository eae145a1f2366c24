#include "host/files/stan_columns.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <map>
#include <set>

#include "host/files/text.hpp"
#include "myriad/errors.hpp"

namespace myriad::detail {
namespace {

[[noreturn]] void refuse_as_stan_name(const std::string& name) {
  throw InputError("`stan_csv_folder`: Stan's tools cannot read a variable named " + quote(name) +
                   "; give it a name of letters, digits and _, or leave it out with `variables`");
}

/// Appends to `order` the numbers by which CmdStan sorts a variable's elements.
std::string stan_suffix(const std::string& name, size_t from, std::vector<int64_t>& order) {
  const char *next = name.c_str() + from, *end = name.c_str() + name.size();
  std::string suffix;
  const auto take_number = [&](char mark) {
    int64_t number = 0;
    next = std::from_chars(next + 1, end, number).ptr;
    if (number < 1) refuse_as_stan_name(name);
    order.push_back(number);
    suffix += mark + std::to_string(number);
  };
  while (next != end) {
    if (*next == '.') {
      take_number(':');
      continue;
    }
    if (*next != '[') refuse_as_stan_name(name);
    const int64_t first = std::ssize(order);
    take_number('.');
    while (*next == ',') take_number('.');
    if (*next != ']') refuse_as_stan_name(name);
    ++next;
    std::reverse(order.begin() + first, order.end());
  }
  return suffix;
}

/// Stan has no index 0, and shifted indices would name the wrong elements. So such an array becomes scalars.
std::vector<std::string> without_index_zero(std::vector<std::string> names) {
  const auto array_of = [](const std::string& name) { return name.substr(0, name.find('[')); };
  std::set<std::string> from_zero;
  for (const std::string& name : names) {
    if (name.find("[0") != std::string::npos || name.find(",0") != std::string::npos) from_zero.insert(array_of(name));
  }
  for (std::string& name : names) {
    if (!from_zero.contains(array_of(name))) continue;
    std::erase(name, ']');
    std::ranges::replace_if(name, [](char c) { return c == '[' || c == ','; }, '_');
  }
  return names;
}

}  // namespace

std::vector<StanColumn> stan_columns(const std::vector<std::string>& variables) {
  const std::vector<std::string> names = without_index_zero(variables);
  std::map<std::string, int64_t> first_places;
  std::map<std::vector<int64_t>, StanColumn> sorted;
  for (int v = 0; v < std::ssize(names); ++v) {
    const std::string& name = names[v];
    const auto in_name = [](unsigned char c) { return c < 128 && (std::isalnum(c) != 0 || c == '_'); };
    const std::string whole(name.begin(), std::ranges::find_if_not(name, in_name));
    if (whole.empty() || whole.ends_with("__")) refuse_as_stan_name(name);
    std::vector<int64_t> order{first_places.try_emplace(whole, v).first->second};
    const std::string suffix = stan_suffix(name, whole.size(), order);
    if (!sorted.try_emplace(std::move(order), StanColumn{whole + suffix, v}).second) refuse_as_stan_name(name);
  }
  std::vector<StanColumn> columns;
  columns.reserve(sorted.size());
  for (auto& [order, column] : sorted) columns.push_back(std::move(column));
  return columns;
}

}  // namespace myriad::detail
