#pragma once

#include <nlohmann/json.hpp>
#include <optional>

/// An unset optional is null.
template <class T>
struct nlohmann::adl_serializer<std::optional<T>> {
  template <class Document>
  static void to_json(Document& json, const std::optional<T>& value) {  // NOLINT(readability-identifier-naming)
    json = value ? Document(*value) : Document();
  }
};

namespace myriad::detail {

using Json = nlohmann::ordered_json;

/// Bytes that are not UTF-8, as in a file name, are replaced.
inline std::string dump(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace myriad::detail
