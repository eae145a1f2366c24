#pragma once

#include <nlohmann/json.hpp>

#include "host/run/plan.hpp"

namespace myriad::detail {

using Json = nlohmann::ordered_json;

inline void add_settings(Json& json, const SummarySettings& summary) {
  json["superchains"] = summary.superchains ? Json(*summary.superchains) : Json();
  json["max_lag"] = summary.max_lag;
  json["batch_size"] =
      summary.batch_size ? Json(*summary.batch_size) : Json(summary.batch_size_from_acf ? "acf" : "auto");
}

inline void add_settings(Json& json, const Plan& plan, const char* steps_key) {
  json["seed"] = plan.seed;
  json["chains"] = plan.chains;
  json["warmup"] = plan.warmup;
  json[steps_key] = plan.steps;
  json["thin"] = plan.thin;
  add_settings(json, plan.summary);
}

/// Bytes that are not UTF-8, as in a file name, are replaced.
inline std::string dump(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace myriad::detail
