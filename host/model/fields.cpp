#include "host/model/fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/validate.hpp"
#include "host/files/file.hpp"
#include "host/files/json_fields.hpp"
#include "host/files/packed.hpp"
#include "host/files/r_dump.hpp"
#include "host/files/table.hpp"
#include "host/files/text.hpp"
#include "host/files/totals.hpp"
#include "myriad/data_frame.hpp"

namespace myriad {
namespace detail {
namespace {

constexpr TableOptions kDataTable{.columns_may_go_unread = true};

bool holds_one_value(const Column& column) {
  const auto same = [&](double value) { return value == column.values[0]; };
  const bool rest_missing =
      column.words.size() + 1 == column.values.size() && std::ranges::all_of(column.words, &Column::Word::missing);
  return column.fault.empty() && !column.values.empty() && !std::isnan(column.values[0]) &&
         (rest_missing || std::ranges::all_of(column.values, same));
}

DataFile fields_of(Table table) {
  require(table.has_header || table.columns.size() == 1, table.file + " needs a header that names its columns");
  judge_margins(table);
  DataFile file{{}, table.notes_with_row_names(), table.file};
  const auto lines = std::make_shared<const std::vector<int64_t>>(table.lines);
  for (Column& column : table.columns) {
    const auto [at, added] = file.fields.try_emplace(table.has_header ? column.name : "y");
    Field& field = at->second;
    field = {.source = table.file,
             .from_table = true,
             .single = added && holds_one_value(column),
             .lines = lines,
             .in_memory = table.in_memory};
    try {
      require(added, fmt::format("{} has two columns named {}", table.file, quote(column.name)));
      table.require_complete(column);
    } catch (const InputError& error) {
      field.fault = error.what();
    }
    field.data.values = std::move(column.values);
    if (added) field.words = std::move(column.words);
  }
  return file;
}

std::vector<DataMap> starts_of(const Table& table, std::vector<Warning>& notes) {
  require(table.has_header, table.file + " needs a header that names the parameters");
  std::vector<DataMap> starts(table.rows());
  std::ranges::copy(table.notes_with_row_names(), std::back_inserter(notes));
  for (const Column& column : table.columns) {
    if (column.is_text()) {
      notes.push_back(text_column_note(table, column));
      continue;
    }
    require(!starts[0].contains(column.name),
            fmt::format("{} has two columns named {}", table.file, quote(column.name)));
    table.require_finite(column);
    for (size_t row = 0; row < table.rows(); ++row) starts[row][column.name] = {{column.values[row]}};
  }
  return starts;
}

bool is_json(const std::string& text, const std::string& name) {
  const size_t first = text.find_first_not_of(" \t\n");
  return extension_of(name) == ".json" || (first != std::string::npos && (text[first] == '{' || text[first] == '['));
}

struct FieldText {
  enum class Format : uint8_t { kTable, kJson, kRDump };

  std::string text;
  Format format;
};

FieldText field_text(std::string bytes, const std::string& name) {
  Unpacked file = is_packed(bytes) ? unpack(bytes, name) : Unpacked{std::move(bytes), name};
  bytes = std::string();
  require(!is_r_binary(file.bytes, file.name), name +
                                                   " is in R's own format; load it in R, and write its variables with "
                                                   "dump(c(\"N\", \"y\"), \"data.R\") or cmdstanr::write_stan_json");
  std::string text = decode_text(std::move(file.bytes), name);
  using Format = FieldText::Format;
  const Format format =
      is_r_dump(text, file.name) ? Format::kRDump : (is_json(text, file.name) ? Format::kJson : Format::kTable);
  return {std::move(text), format};
}

}  // namespace

std::vector<int64_t> shape_of(const DataField& field) {
  if (!field.shape.empty()) return field.shape;
  const int64_t count = std::ssize(field.values);
  if (field.columns > 0) return {count / field.columns, field.columns};
  return count == 1 ? std::vector<int64_t>() : std::vector{count};
}

DataField checked_field(const std::string& name, DataField field) {
  double count = 1;
  for (const int64_t length : shape_of(field)) {
    require_range("the size of " + name, length, 0, INT32_MAX);
    count *= static_cast<double>(length);
  }
  require(field.columns >= 0 && count == static_cast<double>(field.values.size()),
          name + (field.shape.empty() ? " has a row that is not full" : " has not as many values as its shape"));
  if (!field.shape.empty()) field.columns = field.shape.size() > 1 ? static_cast<int>(field.shape.back()) : 0;
  return field;
}

DataFile parse_fields(std::string bytes, const std::string& name) {
  auto [text, format] = field_text(std::move(bytes), name);
  if (format == FieldText::Format::kTable) return fields_of(parse_table(text, name, kDataTable));
  DataFile file{.name = name};
  JsonObject object = format == FieldText::Format::kJson ? parse_json_object(std::move(text), name)
                                                         : parse_r_dump(text, name, file.notes);
  for (auto& [key, field] : object)
    file.fields[key] = {std::move(field.data), name, field.fault.empty() ? "" : name + ": " + field.fault};
  return file;
}

DataFile frame_fields(DataFrame frame) { return fields_of(frame_table(std::move(frame), kDataTable)); }

std::vector<DataMap> parse_starts(std::string bytes, const std::string& name, std::vector<Warning>& notes) {
  auto [text, format] = field_text(std::move(bytes), name);
  if (format == FieldText::Format::kTable) return starts_of(parse_table(text, name), notes);
  std::vector<JsonObject> objects = format == FieldText::Format::kJson ? parse_json_objects(std::move(text), name)
                                                                       : std::vector{parse_r_dump(text, name, notes)};
  require(format == FieldText::Format::kJson || !objects[0].empty(), name + " holds no start");
  std::vector<DataMap> starts;
  for (JsonObject& object : objects) {
    DataMap& start = starts.emplace_back();
    for (auto& [key, field] : object) {
      require(field.fault.empty(), name + ": " + field.fault);
      start[key] = std::move(field.data);
    }
  }
  require(!starts.empty(), name + " holds no start");
  return starts;
}

}  // namespace detail

std::vector<detail::DataMap> starts_from_frame(DataFrame frame, std::vector<Warning>& notes) {
  return detail::starts_of(detail::frame_table(std::move(frame)), notes);
}

DataField parse_data_field(const std::string& text) {
  using namespace detail;
  const std::string_view trimmed = trim(text);
  if (trimmed.starts_with('[')) return parse_json_array(text, quote(text));
  DataField field;
  for (size_t first = 0; first <= trimmed.size();) {
    const size_t end = std::min(trimmed.find(',', first), trimmed.size());
    const std::string_view item = trim(trimmed.substr(first, end - first));
    const std::optional<Number> number = parse_number(item);
    require(number && !std::isnan(number->value), quote(item) + " is not a number");
    field.values.push_back(number->value);
    first = end + 1;
  }
  return field;
}

}  // namespace myriad
