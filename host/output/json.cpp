#include "host/output/words.hpp"
#include "host/run/plan_json.hpp"
#include "myriad/result.hpp"
#include "myriad/version.hpp"

namespace myriad {
namespace {

using detail::Json;

constexpr int kFormat = 1;

/// An ordered object searches its keys on each insertion, which is slow for a path of many variables.
void append(Json& object, const std::string& key, Json value) {
  object.get_ref<Json::object_t&>().emplace_back(key, std::move(value));
}

Json rhat_history(const Variable& variable, bool nested) {
  Json history = Json::object();
  for (const RhatPoint& point : variable.rhat_by_iteration) {
    history["iteration"].push_back(point.iteration);
    history["rhat_classic"].push_back(point.rhat_classic);
    history["rhat_basic"].push_back(point.rhat_basic);
    if (nested) history["rhat_nested"].push_back(point.rhat_nested);
  }
  return history;
}

Json count_or_null(int64_t count) { return count > 0 ? Json(count) : Json(); }

Json describe(const Variable& variable, bool nested) {
  Json json{{"mean", variable.mean},
            {"sd", variable.sd},
            {"mcse", variable.mcse},
            {"mean_low", variable.mean_low},
            {"mean_high", variable.mean_high},
            {"batch_size", count_or_null(variable.batch_size)},
            {"batches", count_or_null(variable.batches)},
            {"tau", variable.tau},
            {"ess", variable.ess},
            {"rhat_classic", variable.rhat_classic},
            {"rhat_basic", variable.rhat_basic}};
  if (nested) json["rhat_nested"] = variable.rhat_nested;
  if (variable.latent) return json;
  json["tau_cutoff"] = variable.tau_cutoff;
  json["stuck_chains"] = variable.stuck_chains;
  json["judged"] = variable.judged;
  json["acf"] = variable.acf.empty() ? Json() : Json(variable.acf);
  json["rhat_by_iteration"] = rhat_history(variable, nested);
  return json;
}

Json describe(const std::vector<NamedValue>& values) {
  Json json = Json::object();
  for (const NamedValue& value : values) append(json, value.name, value.value);
  return json;
}

Json describe(const std::vector<Warning>& warnings) {
  Json json = Json::array();
  for (const Warning& warning : warnings) {
    json.push_back({{"code", warning.code},
                    {"variable", warning.variable.empty() ? Json() : Json(warning.variable)},
                    {"message", warning.message},
                    {"convergence", warning.convergence}});
  }
  return json;
}

Json describe(const Entry& entry) {
  Json json = Json::object();
  if (entry.beta) json["beta"] = *entry.beta;
  json["chains"] = entry.chains;
  json["draws"] = entry.draws;
  json["acf_chains"] = entry.acf_chains;
  json["variables"] = Json::object();
  for (const Variable& variable : entry.variables) {
    append(json["variables"], variable.name, describe(variable, entry.superchains > 0));
  }
  json["derived"] = Json::object();
  for (const Derived& derived : entry.derived) {
    append(json["derived"], derived.name, {{"mean", derived.mean}, {"mcse", derived.mcse}});
  }
  if (!entry.exact.empty()) {
    json["exact"] = describe(entry.exact);
    json["exact_method"] = entry.exact_method;
  }
  if (!entry.state_hash.empty()) json["state_hash"] = entry.state_hash;
  json["warnings"] = describe(entry.warnings);
  return json;
}

}  // namespace

std::string to_json(const DeviceList& list) {
  Json json{{"format", kFormat}, {"version", kVersion}, {"command", "devices"}, {"devices", Json::array()}};
  for (const Device& device : list.devices) {
    json["devices"].push_back({{"backend", detail::backend_name(device.backend)},
                               {"index", device.index},
                               {"device", device.name},
                               {"threads", device.threads},
                               {"memory", device.memory}});
  }
  json["why_no_gpu"] = list.why_no_gpu.empty() ? Json() : Json(list.why_no_gpu);
  return detail::dump(json, 2) + "\n";
}

std::string to_json(const Result& result) {
  Json json{{"format", kFormat}, {"version", kVersion}, {"command", result.command}};
  json["settings"] = result.settings_json.empty() ? Json::object() : Json::parse(result.settings_json);
  json["run"] = {{"backend", detail::backend_name(result.device.backend)},
                 {"device", result.device.name},
                 {"threads", result.device.threads},
                 {"seconds", result.seconds},
                 {"updates_per_ns", 1e-9 * result.updates / result.seconds}};
  json["results"] = Json::array();
  for (const Entry& entry : result.entries) json["results"].push_back(describe(entry));
  return detail::dump(json, 2) + "\n";
}

}  // namespace myriad
