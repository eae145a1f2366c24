#pragma once

#include "host/files/json.hpp"
#include "host/run/plan.hpp"

namespace myriad::detail {

inline void add_settings(Json& json, const SummarySettings& summary) {
  json["superchains"] = summary.superchains;
  json["max_lag"] = summary.max_lag;
  json["batch_size"] =
      summary.batch_size ? Json(*summary.batch_size) : Json(summary.batch_size_from_acf ? "acf" : "auto");
}

inline void add_settings(Json& json, const Plan& plan, const char* steps_key) {
  json["seed"] = plan.seed;
  json["chains"] = plan.chains;
  json["warmup"] = plan.warmup;
  json[steps_key] = plan.endless ? Json() : Json(plan.steps);
  if (plan.until_ess) json["until_ess"] = plan.until_ess;
  if (plan.until_mcse) json["until_mcse"] = plan.until_mcse;
  json["thin"] = plan.thin;
  add_settings(json, plan.summary);
}

}  // namespace myriad::detail
