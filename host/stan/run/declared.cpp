#include "host/stan/run/declared.hpp"

#include <fmt/format.h>

#include "host/files/json_fields.hpp"

namespace myriad::detail::stan {
namespace {

Value build_tuples(const Declared& declared, const std::string& name, const Declared::Make& make, size_t axis,
                   int first) {
  std::vector<Value> parts;
  if (axis < declared.sizes.size()) {
    const int length = declared.sizes[axis];
    for (int i = 0; i < length; ++i) parts.push_back(build_tuples(declared, name, make, axis + 1, first * length + i));
    return Value::stack(parts);
  }
  for (const Declared& member : declared.members)
    parts.push_back(
        member.build(fmt::format("{}.{}", name_of_element(name, declared.sizes, first), parts.size() + 1), make));
  return Value::tuple(std::move(parts));
}

}  // namespace

std::string name_of_element(const std::string& name, std::span<const int> sizes, int element) {
  return sizes.empty() ? name : element_name(name, {sizes.begin(), sizes.end()}, element);
}

std::optional<ConstrainedSet> Declared::set() const {
  if (written->constraint == Constraint::kNone) return std::nullopt;
  return ConstrainedSet(written->constraint, {sizes.begin() + written->type.array_rank, sizes.end()});
}

Value Declared::unset(Sizes outer) const {
  outer.insert(outer.end(), sizes.begin(), sizes.end());
  if (members.empty()) return Value::filled(std::move(outer), is_int() ? kUnsetInt : kNotANumber);
  std::vector<Value> parts;
  parts.reserve(members.size());
  for (const Declared& member : members) parts.push_back(member.unset(outer));
  return Value::tuple(std::move(parts), std::move(outer));
}

Value Declared::build(const std::string& name, const Make& make) const {
  if (members.empty()) return make(*this, name);
  return count_of(sizes) == 0 ? unset() : build_tuples(*this, name, make, 0, 0);
}

void Declared::visit(const std::string& name, const Value& value, const Visit& visit_leaf) const {
  if (members.empty()) return visit_leaf(*this, name, value);
  for (int element = 0, count = count_of(sizes); element < count; ++element) {
    Value one = value;
    int stride = count;
    for (const int length : sizes) one = one.element(element / (stride /= length) % length);
    for (size_t i = 0; i < members.size(); ++i)
      members[i].visit(fmt::format("{}.{}", name_of_element(name, sizes, element), i + 1), one.members()[i],
                       visit_leaf);
  }
}

void Declared::check(const std::string& name, const Value& value, double tolerance, const Fails& fails,
                     double slack) const {
  const auto moved = [](const Number& bound, double share) { return share == 0 ? bound : bound + share * abs(bound); };
  const auto may_fail = [](const TracedMask& holds) { return (!holds).may_hold(); };
  for (int i = 0; (bounds.lower || bounds.upper) && i < value.count(); ++i) {
    const auto test = [&](const TracedMask& holds, const char* side, const Number& bound) {
      if (!may_fail(holds)) return;
      fails(holds, i, [&] {
        const bool is_unset = is_int() ? value[i].offset == kUnsetInt : std::isnan(value[i].offset);
        return fmt::format("{} must be at {} {}, {}", name_of_element(name, sizes, i), side, bound.offset,
                           is_unset ? "but is undefined" : fmt::format("not {}", value[i].offset));
      });
    };
    if (bounds.lower) test(value[i] >= moved(bounds.lower_at(i), -slack), "least", bounds.lower_at(i));
    if (bounds.upper) test(value[i] <= moved(bounds.upper_at(i), slack), "most", bounds.upper_at(i));
  }
  if (value.count() == 0 || written->constraint == Constraint::kNone) return;
  const ConstrainedSet allowed = *set();
  const Sizes own(sizes.begin() + written->type.array_rank, sizes.end());
  const int length = count_of(own);
  for (int first = 0; first < value.count(); first += length) {
    const auto part = value.numbers().subspan(first, length);
    allowed.check({own, {part.begin(), part.end()}}, tolerance, [&](const TracedMask& holds, const char* expected) {
      if (may_fail(holds))
        fails(holds, first, [&] { return name_of_element(name, array_sizes(), first / length) + " must " + expected; });
    });
  }
}

}  // namespace myriad::detail::stan
