// Named numbers from a user's file: JSON or an R dump as Stan users write them, or the columns of a table.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "host/files/table.hpp"
#include "myriad/sample.hpp"

namespace myriad::detail {

using DataMap = std::map<std::string, DataField>;

struct Field {
  DataField data;
  std::string source;       ///< a file, or the setting that gave it
  std::string fault;        ///< why it is no array of numbers; only an error if the field is used
  bool from_table = false;  ///< then the case of its name does not matter
  bool single = false;      ///< a column with one value, in its first row or in all
  std::shared_ptr<const std::vector<int64_t>> lines;  ///< of a column's rows
  bool set_by_name = false;                           ///< the user gave this one field, so the model must read it
  bool in_memory = false;                             ///< so `lines` count rows
  std::vector<Column::Word> words;                    ///< cells that are no number
  std::optional<std::vector<std::string>> category;   ///< its labels, in order
};

using Fields = std::map<std::string, Field>;

struct DataFile {
  Fields fields;
  std::vector<Warning> notes;  ///< on what was passed over
  std::string name;            ///< for messages
};

/// The length of each axis. One number that is not known to be a list has none.
std::vector<int64_t> shape_of(const DataField& field);

/// `bytes` is the file as stored; `name` is for messages.
DataFile parse_fields(std::string bytes, const std::string& name);
DataFile frame_fields(DataFrame frame);
/// Throws unless the values fill the shape, and sets `columns` by it.
DataField checked_field(const std::string& name, DataField field);

/// Starts for --init: a JSON object or a list of them, an R dump, or a table with a row for each.
std::vector<DataMap> parse_starts(std::string bytes, const std::string& name, std::vector<Warning>& notes);

}  // namespace myriad::detail
