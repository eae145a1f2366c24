#include "host/stan/run/indexing.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace myriad::detail::stan {

int Indexer::place_on(size_t axis, const Sizes& sizes, const Number& index) const {
  if (index.offset >= 1 && index.offset <= sizes[axis]) return static_cast<int>(index.offset) - 1;
  const std::string which = sizes.size() > 1 ? fmt::format("index {}", axis + 1) : "the index";
  throw SizeError(fmt::format("{} of {} is {}, but {}", which, name_.empty() ? "an expression" : name_,
                              index.offset == INT32_MIN ? "an int that was never set" : fmt::format("{}", index.offset),
                              sizes[axis] == 0 ? "it is empty" : fmt::format("must be from 1 to {}", sizes[axis])));
}

/// The commonest case, which allocates nothing.
std::optional<int> Indexer::offset_of_one(const Value& whole) const {
  const Sizes& sizes = whole.sizes();
  if (indices_.size() != sizes.size() || whole.is_tuple()) return std::nullopt;
  int offset = 0;
  for (size_t axis = 0; axis < sizes.size(); ++axis) {
    const Index& index = indices_[axis];
    if (!index.is_single() || !index.places.number().is_constant()) return std::nullopt;
    offset = offset * sizes[axis] + place_on(axis, sizes, index.places.number());
  }
  return offset;
}

Indexer::Selection Indexer::pick(const Sizes& sizes) const {
  Selection picked{{}, {0}, count_of(std::span(sizes).subspan(indices_.size()))};
  std::vector<int> places;
  for (size_t axis = 0; axis < indices_.size(); ++axis) {
    const Index& index = indices_[axis];
    places.clear();
    if (index.is_range) {
      for (int64_t at = index.places.integer(); at <= index.last.value_or(sizes[axis]); ++at)
        places.push_back(place_on(axis, sizes, at));
    } else {
      for (const Number& at : index.places.numbers()) places.push_back(place_on(axis, sizes, at));
    }
    if (!index.is_single()) picked.sizes.push_back(static_cast<int>(places.size()));
    std::vector<int> offsets;
    offsets.reserve(count_of(picked.sizes));
    for (const int outer : picked.offsets) {
      for (const int place : places) offsets.push_back(outer * sizes[axis] + place);
    }
    picked.offsets.swap(offsets);
  }
  picked.sizes.insert(picked.sizes.end(), sizes.begin() + std::ssize(indices_), sizes.end());
  return picked;
}

std::optional<size_t> Indexer::varying_axis() const {
  for (size_t axis = 0; axis < indices_.size(); ++axis) {
    if (!indices_[axis].is_range && !indices_[axis].places.is_constant()) return axis;
  }
  return std::nullopt;
}

template <class Visit>
void Indexer::for_each_choice(size_t axis, const Sizes& sizes, const Visit& visit) {
  if (!indices_[axis].is_single()) throw Untraceable("an array of indices that depends on a parameter");
  if (sizes[axis] > most_choices_) {
    throw Untraceable(fmt::format("an index that depends on a parameter, into more than {} elements", most_choices_));
  }
  if (sizes[axis] == 0) throw SizeError(name_ + " is empty, and has no element to pick");
  const Number index = indices_[axis].places.number();
  in_range = in_range && index >= 1 && index <= sizes[axis];
  for (int place = 1; place <= sizes[axis]; ++place) {
    indices_[axis].places = Number(place);
    visit(index == place);
  }
  indices_[axis].places = index;
}

Value Indexer::read_varying(const Value& whole, size_t axis) {
  if (const Value places = indices_[axis].places; axis == 0 && !places.is_scalar()) {
    std::vector<Value> parts;
    for (const Number& place : places.numbers()) {
      indices_[0].places = place;
      parts.push_back(read(whole));
    }
    indices_[0].places = places;
    return Value::stack(parts);
  }
  std::optional<Value> found;
  for_each_choice(axis, whole.sizes(),
                  [&](const TracedMask& picked) { found = found ? choose(picked, read(whole), *found) : read(whole); });
  return *found;
}

Value Indexer::read(const Value& whole) {
  if (const std::optional<int> offset = offset_of_one(whole)) return whole[*offset];
  if (const std::optional<size_t> axis = varying_axis()) return read_varying(whole, *axis);
  Selection picked = pick(whole.sizes());
  if (whole.is_tuple()) {
    std::vector<Value> members = whole.members();
    for (Value& member : members) member = read(member);
    return Value::tuple(std::move(members), std::move(picked.sizes));
  }
  Numbers numbers;
  numbers.reserve(count_of(picked.sizes));
  for (const int offset : picked.offsets) {
    const auto first = whole.numbers().begin() + int64_t{offset} * picked.run;
    numbers.insert(numbers.end(), first, first + picked.run);
  }
  return {std::move(picked.sizes), std::move(numbers)};
}

void Indexer::write(Value& whole, const Value& part, const TracedMask& mask) {
  const auto put = [&](Number& place, const Number& number) { place = Number::choose(mask, number, place); };
  if (const std::optional<int> offset = offset_of_one(whole)) return put(whole.edit_numbers()[*offset], part.number());
  if (const std::optional<size_t> axis = varying_axis()) {
    return for_each_choice(*axis, Sizes(whole.sizes()),
                           [&](const TracedMask& picked) { write(whole, part, mask && picked); });
  }
  const Selection picked = pick(whole.sizes());
  if (picked.sizes != part.sizes() && (count_of(picked.sizes) > 0 || count_of(part.sizes()) > 0)) {
    throw SizeError(fmt::format("this part of {} has the size {}, and cannot take a value of size {}", name_,
                                describe_sizes(picked.sizes), describe_sizes(part.sizes())));
  }
  for (size_t i = 0; whole.is_tuple() && i < whole.members().size(); ++i)
    write(whole.edit_members()[i], part.members()[i], mask);
  if (part.count() == 0) return;
  const std::span<Number> numbers = whole.edit_numbers();
  int next = 0;
  for (const int offset : picked.offsets) {
    for (Number& place : numbers.subspan(int64_t{offset} * picked.run, picked.run)) put(place, part[next++]);
  }
}

}  // namespace myriad::detail::stan
