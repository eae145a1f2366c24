#include "host/model/model_data.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "host/base/cancellation.hpp"
#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"
#include "host/files/json_fields.hpp"
#include "host/files/table.hpp"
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

}  // namespace

std::string describe_shape(const std::vector<int64_t>& shape) {
  if (shape.size() > 2) return fmt::format("an array of {}", fmt::join(shape, " x "));
  if (shape.size() == 2) return fmt::format("{} rows of {}", shape[0], shape[1]);
  return shape.empty() || shape[0] == 1 ? "one number" : fmt::format("{} numbers", shape[0]);
}

bool has_shape(std::vector<int64_t> given, std::vector<int64_t> wanted) {
  // JSON cannot show the axes within an empty one.
  if (std::ranges::count(given, 0) > 0) return std::ranges::count(wanted, 0) > 0;
  std::erase(given, 1);
  std::erase(wanted, 1);
  return given == wanted;
}

const Field* ModelData::find(const std::string& name, Case match) const {
  if (const auto exact = fields_.find(name); exact != fields_.end()) return &exact->second;
  const Field* found = nullptr;
  for (auto at = fields_.begin(); match == Case::kAny && at != fields_.end(); ++at) {
    const auto& [key, field] = *at;
    // A column that the model reads under its own name stands for no other.
    if (!field.from_table || lower_case(key) != lower_case(name) || used_.contains(key) || reserved_.contains(key))
      continue;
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
  for (const Field* part : parts) restore(part);
  joined.data.values.reserve(parts.size() * parts[0]->data.values.size());
  for (size_t row = 0; row < parts[0]->data.values.size(); ++row) {
    for (const Field* part : parts) joined.data.values.push_back(part->data.values[row]);
  }
  for (auto& [key, field] : fields_) {
    const size_t place = std::ranges::find(parts, &field) - parts.begin();
    if (place == parts.size() || !read_.insert(&field).second) continue;
    field.data.values = std::vector<double>();
    moved_[&field] = {name, place};
  }
  joined_.insert(name);
  fields_[name] = std::move(joined);
}

void ModelData::restore(const Field* column) {
  const auto moved = moved_.extract(column);
  if (!moved) return;
  const DataField& matrix = fields_.at(moved.mapped().first).data;
  Field& own = std::ranges::find(fields_, column, [](const auto& named) { return &named.second; })->second;
  for (size_t at = moved.mapped().second; at < matrix.values.size(); at += matrix.columns)
    own.data.values.push_back(matrix.values[at]);
}

bool ModelData::has(const std::string& name) const {
  const bool given = find(name) != nullptr || !numbered_columns(name, Case::kAny).empty();
  if (!given) lacked_.insert(name);
  return given;
}

std::span<const double> ModelData::fetch(const std::string& name, const std::string& expected, bool one_will_do) {
  stop_if_asked();
  const Field* field = find(name);
  if (field == nullptr) {
    throw InputError(source_.empty()
                         ? fmt::format("the model needs {} ({}); give it with `data_file` or `data`", name, expected)
                         : fmt::format("{} lacks {} ({}); it has {}", source_, name, expected, names_of(fields_)));
  }
  restore(field);
  require_range("the size of " + name, std::ssize(field->data.values), 0, INT32_MAX);
  const bool single = one_will_do && field->single;
  detail::require(single || field->fault.empty(), field->fault);
  read_.insert(field);
  const std::span<const double> values = field->data.values;
  return (used_[name] = {field, single ? values.first(1) : values}).values;
}

std::vector<int64_t> ModelData::shape(const std::string& name) const {
  const auto& [field, values] = used_.at(name);
  return values.size() < field->data.values.size() ? std::vector<int64_t>() : shape_of(field->data);
}

DataMap ModelData::used() const {
  DataMap used;
  for (const auto& [name, taken] : used_)
    used[name] = {{taken.values.begin(), taken.values.end()}, taken.field->data.columns, shape(name)};
  return used;
}

std::string ModelData::origin(const std::string& name, std::optional<int> index) const {
  const Field* field = find(name);
  if (field == nullptr) return "";
  const bool has_line = field->lines && index && *index >= 0 && *index < std::ssize(*field->lines);
  return has_line ? row_place(field->source, (*field->lines)[*index], field->in_memory) : field->source;
}

std::string ModelData::place(const std::string& name, std::optional<int> index) const {
  const Field* field = find(name);
  const std::string where = origin(name, index);
  const std::vector<int64_t> axes = field == nullptr ? std::vector<int64_t>() : shape_of(field->data);
  return (where.empty() ? "" : where + ": ") + (index ? element_name(name, axes, *index) : name);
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
    throw InputError(fmt::format("{} must be {}, not {}", place(name, {}), expected, describe_shape(shape(name))));
}

void ModelData::require_kind(const std::string& name, Kind kind, bool indexed) const {
  const std::span<const double> values = used_.at(name).values;
  for (const double& value : values) {
    const char* expected = nullptr;
    if (kind == Kind::kPositive && value <= 0) expected = "above 0";
    if (kind == Kind::kCount && (value < 0 || value > INT32_MAX || value != std::floor(value))) {
      expected = "a count, a whole number from 0 to 2147483647";
    }
    if (kind == Kind::kBound ? std::isnan(value) : !std::isfinite(value))
      expected = kind == Kind::kBound ? "a number or an infinity" : "a finite number";
    if (expected == nullptr) continue;
    const auto index = indexed ? std::optional(static_cast<int>(&value - values.data())) : std::nullopt;
    throw InputError(fmt::format("{} must be {}, not {}", place(name, index), expected, value));
  }
}

void ModelData::fallback(const std::string& name, std::vector<double> values, int columns) {
  if (!has(name)) fields_[name].data = {std::move(values), columns};
}

double ModelData::scalar(const std::string& name, Kind kind, Fallback fallback) {
  if (fallback) this->fallback(name, {*fallback}, 0);
  const std::span<const double> values = fetch(name, "one number", true);
  require_shape(values.size() == 1, name, "one number");
  require_kind(name, kind, false);
  return values[0];
}

Vector ModelData::list(const std::string& name, Kind kind, Size size, Fallback fallback) {
  if (fallback) this->fallback(name, {*fallback}, 0);
  const std::string expected = size ? fmt::format("{} number{}", *size, *size == 1 ? "" : "s") : "a list of numbers";
  const std::span<const double> values = fetch(name, expected, fallback.has_value());
  lists_.insert(name);
  const bool repeated = fallback && values.size() == 1;
  const std::vector<int64_t> axes = shape(name);
  const bool one_column = axes.size() < 2 || (axes.size() == 2 && axes[1] == 1);
  require_shape(one_column && (repeated || !size || std::ssize(values) == *size), name, expected);
  require_kind(name, kind, !repeated);
  return repeated ? keep(std::vector(size.value_or(1), values[0])) : lay_out(values);
}

template <class T>
DataArray<T> ModelData::lay_out(std::span<const T> values) {
  const auto size = static_cast<int>(values.size());
  const size_t offset = bytes_;
  bytes_ += round_up(static_cast<int64_t>(values.size_bytes()), sizeof(double));
  if (block_.empty()) return {values.data(), size};
  detail::require(bytes_ <= block_.size(), "a model's read must take the same arrays each time that it runs");
  std::ranges::copy(std::as_bytes(values), block_.data() + offset);
  return {reinterpret_cast<const T*>(block_.data() + offset), size};
}

Indices ModelData::indices(const std::string& name, Size size, int limit) {
  number_own_labels(name, limit);
  const Vector values = list(name, Kind::kCount, size, {});
  std::vector<int>& indices = integers_.emplace_back();
  for (int i = 0; i < values.size(); ++i) {
    if (values[i] < 1 || values[i] > limit) require(false, name, i, fmt::format("from 1 to {}", limit));
    indices.push_back(static_cast<int>(values[i]) - 1);
  }
  return lay_out<int>(indices);
}

Matrix ModelData::matrix(const std::string& name, Size rows, Size columns) {
  join_numbered_columns(name);
  const std::string expected = fmt::format("a matrix{}{}", rows ? fmt::format(" of {} rows", *rows) : "",
                                           columns ? fmt::format(" with {} columns", *columns) : "");
  const std::span<const double> values = fetch(name, expected);
  const int64_t count = std::ssize(values);
  std::vector<int64_t> axes = shape(name);
  if (axes.size() < 2) {
    // JSON has only [] for a matrix of no rows, so the model says how wide it is.
    const int width = count == 0 ? std::max(0, columns.value_or(0)) : std::max(1, columns.value_or(1));
    axes = {width == 0 ? std::max(0, rows.value_or(0)) : count / width, width};
  }
  require_shape(axes.size() == 2 && axes[0] * axes[1] == count && axes[0] == rows.value_or(axes[0]) &&
                    axes[1] == columns.value_or(axes[1]),
                name, expected);
  require_kind(name, Kind::kReal, true);
  return {lay_out(values), static_cast<int>(axes[0]), static_cast<int>(axes[1])};
}

Data::Tensor ModelData::array_of(const std::string& name, const std::vector<Size>& sizes) {
  if (sizes.empty() || sizes.size() == 2) join_numbered_columns(name);
  std::vector<std::string> lengths;
  lengths.reserve(sizes.size());
  for (const Size& size : sizes) lengths.push_back(size ? std::to_string(*size) : "any");
  const std::string expected = sizes.empty() ? "an array" : fmt::format("an array of {}", fmt::join(lengths, " x "));
  const std::span<const double> values = fetch(name, expected);
  lists_.insert(name);
  std::vector<int64_t> axes = shape(name);
  if (axes.empty()) axes = {1};
  // JSON cannot show the axes within an empty one.
  for (size_t axis = axes.size(); values.empty() && axis < sizes.size(); ++axis)
    axes.push_back(std::max(0, sizes[axis].value_or(0)));
  const auto fits = [](int64_t length, const Size& size) { return !size || length == *size; };
  require_shape(sizes.empty() || std::ranges::equal(axes, sizes, fits), name, expected);
  require_kind(name, Kind::kReal, true);
  const Vector elements = lay_out(values);
  return {elements, lay_out<int>(integers_.emplace_back(axes.begin(), axes.end()))};
}

std::span<const double> ModelData::with_shape(const std::string& name, const std::vector<int64_t>& sizes) {
  if (sizes.size() == 2) join_numbered_columns(name);
  if (std::ranges::count(sizes, 0) > 0 && find(name) == nullptr) return {};
  if (const Field* field = find(name); field != nullptr && !sizes.empty() && !field->words.empty() &&
                                       field->words.size() == field->data.values.size() &&
                                       !std::ranges::all_of(field->words, &Column::Word::missing)) {
    throw InputError(field->fault + "; labels can serve only as an array of ints that counts from 1, as with lower=1");
  }
  const std::span<const double> values = fetch(name, describe_shape(sizes), sizes.empty());
  require_shape(has_shape(shape(name), sizes), name, describe_shape(sizes));
  bytes_ += values.size_bytes();
  return values;
}

void ModelData::require_no_field(const std::string& name) const {
  const Field* field = find(name, Case::kExact);
  if (field == nullptr) return;
  detail::require(field->fault.empty(), field->fault);
  throw InputError(place(name, {}) + R"( must be a tuple, such as {"1": 2.5, "2": [3, 4]}, or a list of them)");
}

/// The column n is no size N, unless it holds one number.
bool ModelData::has_size(const std::string& size) const {
  const Field* given = find(size);
  return fields_.contains(size) || (given != nullptr && given->single);
}

void ModelData::take_size(const std::string& size, double value, const std::string& reason) {
  fields_[size].data = {{value}};
  note(codes::kInferredSize, fmt::format("{} is taken to be {}, {}", size, value, reason));
}

void ModelData::infer_size(const std::string& size, const std::string& name, int axis, int rank) {
  if (rank > 2 || has_size(size)) return;
  const Field* whole = find(name, Case::kExact);
  std::vector<const Field*> columns =
      rank == 2 && whole == nullptr ? numbered_columns(name, Case::kAny) : std::vector<const Field*>();
  if (columns.empty()) columns = {find(name)};
  if (columns[0] == nullptr || !columns[0]->from_table) return;
  const size_t length = axis == 0 ? columns[0]->data.values.size() : columns.size();
  take_size(size, static_cast<double>(length), fmt::format("the {} of {}", axis == 0 ? "rows" : "columns", name));
}

Vector ModelData::keep(std::vector<double> values) { return lay_out<double>(reals_.emplace_back(std::move(values))); }

/// Stan wants sizes such as N beside the arrays. One that agrees with them has been used, as a check.
bool ModelData::is_size_of_a_field(const Field& field) const {
  if (field.from_table || field.data.values.size() != 1) return false;
  const double size = field.data.values[0];
  return std::ranges::any_of(used_, [&](const auto& other) {
    const std::vector<int64_t> axes = shape(other.first);
    const bool one_column = size == 1 && axes.size() == 1 && axes[0] > 1;
    return one_column || std::ranges::any_of(axes, [&](int64_t length) { return static_cast<double>(length) == size; });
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
  for (const auto& [matrix, taken] : used_) {
    if (numbered && stem == plain_name(matrix) && joined_.contains(matrix)) {
      return fmt::format(
          "since the columns of {0} must be numbered from 1 with no gap, and all in one style; it took {1}", matrix,
          taken.field->data.columns);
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
