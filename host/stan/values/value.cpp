#include "host/stan/values/value.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace myriad::detail::stan {
namespace {

bool have_same_sizes(const Value& a, const Value& b) {
  return a.sizes() == b.sizes() && (!a.is_tuple() || std::ranges::equal(a.members(), b.members(), have_same_sizes));
}

bool is_same_number(const Number& a, const Number& b) {
  return a.node == b.node && a.open_length == b.open_length && a.scale == b.scale && a.offset == b.offset;
}

}  // namespace

int count_of(std::span<const int> sizes) {
  double count = 1;
  for (const int size : sizes) {
    if (size < 0) throw SizeError(fmt::format("a size must be 0 or more, not {}", size));
    count *= size;
  }
  if (count > kMostElements) {
    throw SizeError(fmt::format("the sizes {} are too large: one value holds at most {} numbers", describe_sizes(sizes),
                                kMostElements));
  }
  return static_cast<int>(count);
}

int to_int(const Number& number) {
  if (!number.is_constant()) throw Untraceable("a size or a range that depends on a parameter");
  if (!(std::abs(number.offset) <= INT32_MAX + 1.0) || number.offset > INT32_MAX)
    throw SizeError(fmt::format("{} is beyond the range of an int", number.offset));
  return static_cast<int>(number.offset);
}

Value::Value(Sizes sizes, Numbers numbers) {
  if (sizes.empty()) {
    number_ = numbers.at(0);
  } else {
    contents_ = std::make_shared<Contents>(Contents{std::move(sizes), std::move(numbers), {}});
  }
}

Value Value::filled(Sizes sizes, const Number& number) {
  if (sizes.empty()) return number;
  Numbers numbers(count_of(sizes), number);
  return {std::move(sizes), std::move(numbers)};
}

Value Value::list(Numbers numbers) {
  Sizes sizes{static_cast<int>(numbers.size())};
  return {std::move(sizes), std::move(numbers)};
}

Value Value::tuple(std::vector<Value> members, Sizes array_sizes) {
  Value result;
  result.contents_ = std::make_shared<Contents>(Contents{std::move(array_sizes), {}, std::move(members)});
  return result;
}

Value Value::stack(std::span<const Value> elements) {
  const Value& first = elements[0];
  for (const Value& element : elements) require_same_sizes("the elements of an array", first, element);
  Sizes sizes = first.sizes();
  sizes.insert(sizes.begin(), static_cast<int>(elements.size()));
  if (first.is_tuple()) {
    std::vector<Value> members;
    std::vector<Value> parts(elements.size());
    for (size_t member = 0; member < first.members().size(); ++member) {
      for (size_t i = 0; i < parts.size(); ++i) parts[i] = elements[i].members()[member];
      members.push_back(stack(parts));
    }
    return tuple(std::move(members), std::move(sizes));
  }
  Numbers numbers;
  numbers.reserve(count_of(sizes));
  for (const Value& element : elements)
    numbers.insert(numbers.end(), element.numbers().begin(), element.numbers().end());
  return {std::move(sizes), std::move(numbers)};
}

bool Value::is_constant() const {
  return std::ranges::all_of(numbers(), &Number::is_constant) &&
         (!is_tuple() || std::ranges::all_of(members(), &Value::is_constant));
}

const Sizes& Value::sizes() const {
  static const Sizes none;
  return contents_ == nullptr ? none : contents_->sizes;
}

Value Value::element(int index) const {
  Sizes rest(sizes().begin() + 1, sizes().end());
  if (is_tuple()) {
    std::vector<Value> parts;
    for (const Value& member : members()) parts.push_back(member.element(index));
    return tuple(std::move(parts), std::move(rest));
  }
  if (rest.empty()) return (*this)[index];
  const size_t length = numbers().size() / sizes()[0];
  const std::span<const Number> part = numbers().subspan(index * length, length);
  return {std::move(rest), {part.begin(), part.end()}};
}

Value::Contents& Value::own() {
  if (contents_.use_count() > 1) contents_ = std::make_shared<Contents>(*contents_);
  return *contents_;
}

std::span<Number> Value::edit_numbers() { return is_scalar() ? std::span(&number_, 1) : std::span(own().numbers); }

std::vector<Value>& Value::edit_members() { return own().members; }

std::string describe_sizes(std::span<const int> sizes) {
  return sizes.empty() ? "1" : fmt::format("{}", fmt::join(sizes, " x "));
}

void require_same_sizes(const std::string& what, const Value& a, const Value& b) {
  if (a.sizes() != b.sizes()) {
    throw SizeError(fmt::format("{} must have the same size, not {} and {}", what, describe_sizes(a.sizes()),
                                describe_sizes(b.sizes())));
  }
  for (size_t i = 0; a.is_tuple() && i < a.members().size(); ++i)
    require_same_sizes(what, a.members()[i], b.members()[i]);
}

Value choose(const TracedMask& condition, const Value& a, const Value& b) {
  if (condition.truth.is_constant()) return condition.may_hold() ? a : b;
  if (!have_same_sizes(a, b)) throw Untraceable("a value whose size depends on a parameter");
  Numbers others;
  b.for_each([&](const Number& number) { others.push_back(number); });
  auto other = others.begin();
  return a.map([&](const Number& number) {
    const Number& instead = *other++;
    return is_same_number(number, instead) ? number : Number::choose(condition, number, instead);
  });
}

}  // namespace myriad::detail::stan
