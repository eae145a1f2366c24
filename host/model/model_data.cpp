#include "host/model/model_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"
#include "host/files/text.hpp"

namespace myriad::detail {
namespace {

template <class Map>
std::string names_of(const Map& map) {
  std::vector<std::string> names;
  names.reserve(map.size());
  for (const auto& [name, value] : map) names.push_back(name);
  return list_names(names);
}

/// The same but for case and punctuation, or in a longer name, for one letter changed, added, dropped or swapped.
bool is_misspelling(const std::string& given, const std::string& wanted) {
  constexpr size_t kShortestWithTypo = 4;
  std::string a = plain_name(given);
  std::string b = plain_name(wanted);
  if (a == b) return true;
  // mean3 is no slip for mean2.
  if (b.size() < kShortestWithTypo || (a.size() == b.size() && std::isdigit(a.back()) != 0 && a.back() != b.back()))
    return false;
  const auto same = std::ranges::mismatch(a, b).in1 - a.begin();
  a.erase(0, same);
  b.erase(0, same);
  for (; !a.empty() && !b.empty() && a.back() == b.back(); b.pop_back()) a.pop_back();
  return std::max(a.size(), b.size()) == 1 || (a.size() == 2 && b == std::string{a[1], a[0]});
}

std::string describe_shape(const DataField& field) {
  if (field.columns > 0) return fmt::format("{} rows of {}", field.values.size() / field.columns, field.columns);
  return field.values.size() == 1 ? "one number" : fmt::format("{} numbers", field.values.size());
}

}  // namespace

const Field* ModelData::find(const std::string& name, Case match) const {
  if (const auto exact = fields_.find(name); exact != fields_.end()) return &exact->second;
  const Field* found = nullptr;
  for (auto at = fields_.begin(); match == Case::kAny && at != fields_.end(); ++at) {
    const auto& [key, field] = *at;
    // A column that the model has read under its own name stands for no other.
    if (!field.from_table || lower_case(key) != lower_case(name) || used_.contains(key)) continue;
    detail::require(found == nullptr, fmt::format("{} has several columns that could be {}", field.source, name));
    found = &field;
  }
  return found;
}

/// A table holds a matrix x as the columns x1, x2 and so on.
std::vector<const Field*> ModelData::numbered_columns(const std::string& name, Case match) const {
  std::vector<const Field*> columns;
  for (const char* pattern : {"{}{}", "{}.{}", "{}_{}", "{}[{}]"}) {
    while (const Field* column = find(fmt::format(fmt::runtime(pattern), name, columns.size() + 1),
                                      columns.empty() ? match : Case::kAny)) {
      if (!column->from_table) break;
      columns.push_back(column);
    }
    if (!columns.empty()) break;
  }
  return columns;
}

/// Of a column that has the name and columns that are numbered under it, those in the name's own case win.
void ModelData::join_numbered_columns(const std::string& name) {
  if (find(name, Case::kExact) != nullptr) return;
  std::vector<const Field*> parts = numbered_columns(name, Case::kExact);
  if (parts.empty() && find(name) == nullptr) parts = numbered_columns(name, Case::kAny);
  if (parts.empty()) return;
  Field joined{{{}, static_cast<int>(parts.size())}, parts[0]->source};
  for (const Field* part : parts) detail::require(part->fault.empty(), part->fault);
  for (size_t row = 0; row < parts[0]->data.values.size(); ++row) {
    for (const Field* part : parts) joined.data.values.push_back(part->data.values[row]);
  }
  read_.insert(parts.begin(), parts.end());
  joined_.insert(name);
  fields_[name] = std::move(joined);
}

bool ModelData::has(const std::string& name) const {
  const bool given = find(name) != nullptr || !numbered_columns(name, Case::kAny).empty();
  if (!given) lacked_.insert(name);
  return given;
}

const Field& ModelData::fetch(const std::string& name, const std::string& expected) {
  const Field* field = find(name);
  if (field == nullptr) {
    throw InputError(source_.empty()
                         ? fmt::format("the model needs {} ({}); give it with `data_file` or `data`", name, expected)
                         : fmt::format("{} lacks {} ({}); it has {}", source_, name, expected, names_of(fields_)));
  }
  require_range("the size of " + name, std::ssize(field->data.values), 0, INT32_MAX);
  used_[name] = field->data;
  read_.insert(field);
  return *field;
}

std::string ModelData::place(const std::string& name, std::optional<int> index) const {
  const Field* field = find(name);
  std::string where = field == nullptr ? "" : field->source;
  if (field != nullptr && index && *index < std::ssize(field->lines)) where += fmt::format(":{}", field->lines[*index]);
  return (where.empty() ? "" : where + ": ") + name + (index ? fmt::format("[{}]", *index + 1) : "");
}

void ModelData::require(bool holds, const std::string& name, const std::string& expected) {
  if (holds) return;
  const auto field = used_.find(name);
  const bool single = field != used_.end() && field->second.values.size() == 1 && !lists_.contains(name);
  throw InputError(fmt::format("{} must be {}{}", place(name, {}), expected,
                               single ? fmt::format(", not {}", field->second.values[0]) : ""));
}

void ModelData::require(bool holds, const std::string& name, int index, const std::string& expected) {
  if (holds) return;
  const auto field = used_.find(name);
  const bool known = field != used_.end() && index >= 0 && index < std::ssize(field->second.values);
  throw InputError(fmt::format("{} must be {}{}", place(name, index), expected,
                               known ? fmt::format(", not {}", field->second.values[index]) : ""));
}

void ModelData::require_shape(bool holds, const std::string& name, const std::string& expected) const {
  if (!holds)
    throw InputError(fmt::format("{} must be {}, not {}", place(name, {}), expected, describe_shape(used_.at(name))));
}

void ModelData::require_kind(const std::string& name, Kind kind, std::optional<int> index) {
  const double value = used_.at(name).values[index.value_or(0)];
  const char* expected = nullptr;
  if (kind == Kind::kPositive && value <= 0) expected = "above 0";
  if (kind == Kind::kCount && (value < 0 || value > INT32_MAX || value != std::floor(value))) {
    expected = "a count, a whole number from 0 to 2147483647";
  }
  if (!std::isfinite(value)) expected = "a finite number";
  if (expected != nullptr) {
    throw InputError(fmt::format("{} must be {}, not {}", place(name, index), expected, value));
  }
}

void ModelData::fallback(const std::string& name, std::vector<double> values, int columns) {
  if (!has(name)) fields_[name].data = {std::move(values), columns};
}

double ModelData::scalar(const std::string& name, Kind kind, Fallback fallback) {
  if (fallback) this->fallback(name, {*fallback}, 0);
  const Field& field = fetch(name, "one number");
  DataField& data = used_[name];
  if (field.single) data.values.resize(1);
  detail::require(field.single || field.fault.empty(), field.fault);
  require_shape(data.values.size() == 1, name, "one number");
  require_kind(name, kind, {});
  return data.values[0];
}

Vector ModelData::list(const std::string& name, Kind kind, Size size, Fallback fallback) {
  if (fallback) this->fallback(name, {*fallback}, 0);
  const std::string expected = size ? fmt::format("{} number{}", *size, *size == 1 ? "" : "s") : "a list of numbers";
  const Field& field = fetch(name, expected);
  DataField& data = used_[name];
  lists_.insert(name);
  if (fallback && field.single) data.values.resize(1);
  const bool repeated = fallback && data.values.size() == 1;
  detail::require(field.fault.empty() || (repeated && field.single), field.fault);
  require_shape(data.columns <= 1 && (repeated || (size ? std::ssize(data.values) == *size : !data.values.empty())),
                name, expected);
  for (int i = 0; i < std::ssize(data.values); ++i)
    require_kind(name, kind, repeated ? std::nullopt : std::optional(i));
  return keep(repeated ? std::vector(size.value_or(1), data.values[0]) : data.values);
}

template <class T>
const T* ModelData::hold(std::vector<T> values, std::deque<std::vector<T>>& store) {
  const size_t offset = bytes_;
  bytes_ += round_up(std::ssize(values) * static_cast<int64_t>(sizeof(T)), sizeof(double));
  if (block_.empty()) return store.emplace_back(std::move(values)).data();
  detail::require(bytes_ <= block_.size(), "a model's read must take the same arrays each time that it runs");
  std::ranges::copy(std::as_bytes(std::span(values)), block_.data() + offset);
  return reinterpret_cast<const T*>(block_.data() + offset);
}

Indices ModelData::indices(const std::string& name, Size size, int limit) {
  const Vector values = list(name, Kind::kCount, size, {});
  std::vector<int> indices;
  for (int i = 0; i < values.size(); ++i) {
    if (values[i] < 1 || values[i] > limit) require(false, name, i, fmt::format("from 1 to {}", limit));
    indices.push_back(static_cast<int>(values[i]) - 1);
  }
  return {hold(std::move(indices), integers_), values.size()};
}

Matrix ModelData::matrix(const std::string& name, Size rows, Size columns) {
  join_numbered_columns(name);
  const std::string expected = fmt::format("a matrix{}{}", rows ? fmt::format(" of {} rows", *rows) : "",
                                           columns ? fmt::format(" with {} columns", *columns) : "");
  const Field& field = fetch(name, expected);
  detail::require(field.fault.empty(), field.fault);
  const std::vector<double>& values = field.data.values;
  const auto count = static_cast<int>(values.size());
  const int width = field.data.columns > 0 ? field.data.columns : std::max(1, columns.value_or(1));
  require_shape(count > 0 && count % width == 0 && count / width == rows.value_or(count / width) &&
                    width == columns.value_or(width),
                name, expected);
  for (int i = 0; i < count; ++i) require_kind(name, Kind::kReal, i);
  return {keep(values), count / width, width};
}

Vector ModelData::keep(std::vector<double> values) {
  const auto size = static_cast<int>(values.size());
  return {hold(std::move(values), reals_), size};
}

/// Stan wants sizes such as N beside the arrays. One that agrees with them has been used, as a check.
bool ModelData::is_size_of_a_field(const Field& field) const {
  if (field.from_table || field.data.values.size() != 1) return false;
  return std::ranges::any_of(used_, [size = field.data.values[0]](const auto& other) {
    const auto columns = static_cast<double>(std::max(1, other.second.columns));
    const auto count = static_cast<double>(other.second.values.size());
    return count > 1 && (size == columns || size * columns == count);
  });
}

std::string ModelData::likely_slip(const std::string& name) const {
  for (const std::string& wanted : lacked_) {
    if (is_misspelling(name, wanted))
      return fmt::format("but it looks for {} and did not find that; rename it", wanted);
  }
  std::string stem = plain_name(name);
  const bool numbered = std::erase_if(stem, [](char c) { return c >= '0' && c <= '9'; }) > 0;
  std::erase_if(stem, [](char c) { return c == '[' || c == ']'; });
  for (const auto& [matrix, data] : used_) {
    if (numbered && stem == plain_name(matrix) && joined_.contains(matrix)) {
      return fmt::format(
          "since the columns of {0} must be numbered from 1 with no gap, and all in one style; it took {1}", matrix,
          data.columns);
    }
  }
  return "";
}

void ModelData::account_for_unread() {
  std::vector<std::string> unread;
  for (const auto& [name, field] : fields_) {
    if (read_.contains(&field) || field.source.empty()) continue;
    detail::require(!field.set_by_name,
                    fmt::format("`data`: the model has no field {}; it reads {}", quote(name), names_of(used_)));
    if (const std::string slip = likely_slip(name); !slip.empty()) {
      notes_.push_back(
          {codes::kMisnamedData, "", fmt::format("the model does not read {} of {}, {}", name, source_, slip), true});
    } else if (name.size() > 1 || !is_size_of_a_field(field)) {
      unread.push_back(name);
    }
  }
  if (!unread.empty())
    note(codes::kUnusedData,
         fmt::format("the model does not read these fields of {}: {}", source_, list_names(unread)));
}

}  // namespace myriad::detail
