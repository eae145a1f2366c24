#include "host/sample/starts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"
#include "host/files/text.hpp"

namespace myriad::detail {

std::vector<double> tabulate_starts(const std::vector<DataMap>& starts, const ModelShape& shape,
                                    std::vector<Warning>& notes) {
  const size_t size = shape.parameters.size();
  require(size > 0 || starts.empty(), "`init` does not apply to a model with no parameters");
  // An element goes by its own name, and with its fellows by the vector's. What the chains do not move has no place.
  constexpr size_t kNoPlace = SIZE_MAX;
  std::vector<std::pair<std::string, size_t>> by_row(starts.empty() ? 0 : size + shape.generated.size());
  for (size_t i = 0; !starts.empty() && i < size; ++i) by_row[shape.parameters[i].row] = {shape.parameters[i].name, i};
  for (size_t i = 0; !starts.empty() && i < shape.generated.size(); ++i)
    by_row[shape.generated[i].row] = {shape.generated[i].name, kNoPlace};
  std::map<std::string, std::vector<size_t>> places;
  for (const auto& [name, place] : by_row) {
    places[name].push_back(place);
    if (name.ends_with(']')) places[name.substr(0, name.find('['))].push_back(place);
  }
  const auto is_reported = [&](const std::string& name) {
    return places.contains(name) && std::ranges::count(places[name], kNoPlace) == std::ssize(places[name]);
  };
  std::vector<double> table(starts.size() * size, kUndefined);
  std::set<std::string> unused;
  for (size_t start = 0; start < starts.size(); ++start) {
    for (const auto& [name, field] : starts[start]) {
      // So that a table of draws can serve.
      if (name.starts_with('.') || is_reported(name)) {
        unused.insert(name);
        continue;
      }
      const bool exact = places.contains(name) || starts[start].contains(lower_case(name));
      const auto found = places.find(exact ? name : lower_case(name));
      require(found != places.end(),
              fmt::format("`init`: {} is not a parameter such as {}", quote(name), shape.parameters[0].name));
      require(found->second.size() == field.values.size(),
              fmt::format("`init`: {} must have {} values, not {}", name, found->second.size(), field.values.size()));
      for (size_t i = 0; i < field.values.size(); ++i) {
        if (found->second[i] == kNoPlace) continue;
        const ParameterShape& parameter = shape.parameters[found->second[i]];
        require(std::isnan(table[start * size + found->second[i]]), "`init` gives " + parameter.name + " twice");
        const double value = table[start * size + found->second[i]] = field.values[i];
        const bool outside = parameter.support == SupportKind::kInteger
                                 ? value < parameter.lower || value > parameter.upper || value != std::floor(value)
                                 : value <= parameter.lower || value >= parameter.upper;
        if (!outside && std::isfinite(value)) continue;
        throw InputError(fmt::format("`init`: {} of start {} must {} between {} and {}, not {}", parameter.name,
                                     start + 1,
                                     parameter.support == SupportKind::kInteger ? "be a whole number" : "lie strictly",
                                     parameter.lower, parameter.upper, value));
      }
    }
  }
  if (!unused.empty()) {
    notes.push_back(
        {codes::kSetAside, "",
         "--init: these are no parameters, and are set aside: " + list_names({unused.begin(), unused.end()})});
  }
  return table;
}

}  // namespace myriad::detail
