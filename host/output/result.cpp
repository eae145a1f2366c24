#include "myriad/result.hpp"

#include <algorithm>
#include <stdexcept>

namespace myriad {
namespace {

template <class Item>
const Item& named(const std::vector<Item>& items, std::string_view name) {
  const auto found = std::ranges::find(items, name, &Item::name);
  if (found == items.end()) throw std::out_of_range("this result has nothing named " + std::string(name));
  return *found;
}

}  // namespace

const Variable& Entry::variable(std::string_view name) const { return named(variables, name); }
const Derived& Entry::derived_quantity(std::string_view name) const { return named(derived, name); }
double Entry::exact_value(std::string_view name) const { return named(exact, name).value; }

bool Entry::has_warning(std::string_view code) const { return std::ranges::count(warnings, code, &Warning::code) > 0; }
bool Entry::converged() const { return std::ranges::none_of(warnings, &Warning::convergence); }
bool Result::converged() const {
  const auto sound = [](const CurvePoint& point) {
    return std::ranges::none_of(point.warnings, &Warning::convergence);
  };
  return std::ranges::all_of(entries, &Entry::converged) && std::ranges::all_of(curves, sound);
}

}  // namespace myriad
