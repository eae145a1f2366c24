// Named arrays of numbers in JSON, as Stan and its interfaces write them. They go straight into doubles, with no tree.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "myriad/sample.hpp"

namespace myriad::detail {

struct JsonField {
  DataField data;     ///< infinities and NaN among them, whether bare or in quotes
  std::string fault;  ///< why it is no array of numbers, naming the element
};

/// A tuple x, which is an object with the keys "1", "2" and so on, is a field for each leaf: x.1, x.2.1. Their shapes
/// begin with the lengths of the arrays around them. If any part is at fault, there is only x, with that fault.
using JsonObject = std::map<std::string, JsonField>;

/// `name` is for messages. Each throws an InputError for text that is not JSON of that form.
JsonObject parse_json_object(std::string text, const std::string& name);
/// An object, or a list of them.
std::vector<JsonObject> parse_json_objects(std::string text, const std::string& name);
DataField parse_json_array(std::string text, const std::string& name);

/// As "x[2,1]", for the element at `offset`, with the last axis fastest.
std::string element_name(const std::string& name, const std::vector<int64_t>& shape, int64_t offset);

}  // namespace myriad::detail
