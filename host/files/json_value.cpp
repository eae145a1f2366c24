#include "host/files/json_value.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/files/text.hpp"

namespace myriad::detail {

void JsonValueBuilder::open_list() {
  if (!fault_.empty()) return;
  Part& part = *path_.back();
  if (part.rank >= 0 && std::ssize(part.place) >= part.rank) return refuse("a list");
  part.place.push_back(1);
  if (part.place.size() > part.shape.size()) part.shape.push_back(kUnknown);
}

void JsonValueBuilder::close_list() {
  if (!fault_.empty()) return;
  Part& part = *path_.back();
  if (part.rank < 0) part.rank = std::ssize(part.place);
  const int64_t length = part.place.back() - 1;
  part.place.pop_back();
  int64_t& first = part.shape[part.place.size()];
  if (first != kUnknown && first != length) return refuse(fmt::format("one of {}", length));
  first = length;
  end_element();
}

void JsonValueBuilder::open_tuple() { begin_element(true); }

void JsonValueBuilder::enter_slot(const std::string& key) {
  if (!fault_.empty()) return;
  Part& part = *path_.back();
  const bool numbered = !key.empty() && key[0] != '0' && key.find_first_not_of("0123456789") == std::string::npos;
  if (!part.slots.contains(key)) {
    if (part.tuples > 0) return refuse("an object with the key " + quote(key));
    if (!numbered) return refuse("an object");
    part.slots[key] = std::make_unique<Part>(Part{key});
  }
  Part& slot = *part.slots[key];
  if (slot.visits++ != part.tuples) return refuse(fmt::format("an object with the key {} twice", quote(key)));
  path_.push_back(&slot);
}

void JsonValueBuilder::close_tuple() {
  if (!fault_.empty()) return;
  Part& part = *path_.back();
  if (part.slots.empty()) return refuse("an object");
  for (size_t number = 1; number <= part.slots.size(); ++number) {
    const auto slot = part.slots.find(std::to_string(number));
    if (slot == part.slots.end() || slot->second->visits == part.tuples)
      return refuse(fmt::format("an object without the key \"{}\"", number));
  }
  ++part.tuples;
  end_element();
}

void JsonValueBuilder::add(double value) {
  if (!begin_element(false)) return;
  path_.back()->values.push_back(value);
  end_element();
}

void JsonValueBuilder::refuse(const std::string& found) {
  if (!fault_.empty()) return;
  std::string element = name_;
  for (const Part* part : path_) {
    if (part != &whole_) element += "." + part->key;
    if (!part->place.empty()) element += fmt::format("[{}]", fmt::join(part->place, ","));
  }
  const Part& part = *path_.back();
  std::string expected = "a number";
  if (const int64_t axis = std::ssize(part.place); axis < part.rank) {
    const char* of = axis + 1 < part.rank ? "" : (part.tuples > 0 ? " tuples" : " numbers");
    expected = fmt::format("a row of {}{}, like the first", part.shape[axis], of);
  } else if (part.tuples > 0) {
    expected = fmt::format("a tuple of {}, like the first", part.slots.size());
  } else if (!part.slots.empty()) {
    expected = R"(a tuple, with the keys "1", "2" and so on)";
  }
  fault_ = fmt::format("{} must be {}, not {}", element, expected, found);
}

JsonObject JsonValueBuilder::finish(const std::string& key) {
  JsonObject fields;
  fault_.empty() ? collect(whole_, key, {}, fields) : void(fields[key].fault = fault_);
  return fields;
}

bool JsonValueBuilder::begin_element(bool tuple) {
  if (!fault_.empty()) return false;
  Part& part = *path_.back();
  if (part.rank < 0) part.rank = std::ssize(part.place);
  if (std::ssize(part.place) == part.rank && (tuple ? part.values.empty() : part.tuples == 0)) return true;
  refuse(tuple ? "an object" : "one number");
  return false;
}

void JsonValueBuilder::end_element() {
  if (std::vector<int64_t>& place = path_.back()->place; !place.empty()) {
    ++place.back();
  } else if (path_.size() > 1) {
    path_.pop_back();
  }
}

void JsonValueBuilder::collect(Part& part, const std::string& key, std::vector<int64_t> shape, JsonObject& fields) {
  shape.insert(shape.end(), part.shape.begin(), part.shape.end());
  for (const auto& [number, slot] : part.slots) collect(*slot, key + "." + number, shape, fields);
  if (part.slots.empty())
    fields[key].data = {std::move(part.values), shape.size() > 1 ? static_cast<int>(shape.back()) : 0, shape};
}

}  // namespace myriad::detail
