#include "host/files/json.hpp"
#include "host/output/words.hpp"
#include "myriad/result.hpp"
#include "myriad/sample.hpp"
#include "myriad/selftest.hpp"
#include "myriad/version.hpp"

namespace myriad {
namespace {

using detail::Json;

constexpr int kFormat = 1;

Json document(const std::string& command) { return {{"format", kFormat}, {"version", kVersion}, {"command", command}}; }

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
  for (const auto& [key, figure] : {std::pair{"q2_5", variable.q2_5},
                                    {"q50", variable.q50},
                                    {"q97_5", variable.q97_5},
                                    {"hpd_low", variable.hpd_low},
                                    {"hpd_high", variable.hpd_high},
                                    {"rhat", variable.rhat},
                                    {"ess_bulk", variable.ess_bulk},
                                    {"ess_tail", variable.ess_tail},
                                    {"ess_mean", variable.ess_mean},
                                    {"mcse_mean", variable.mcse_mean},
                                    {"psrf", variable.psrf},
                                    {"psrf_upper", variable.psrf_upper}}) {
    json[key] = figure;
  }
  json["geweke"] = variable.geweke.empty() ? Json() : Json(variable.geweke);
  json["stuck_chains"] = variable.stuck_chains;
  json["kept_draws"] = variable.kept_draws;
  if (variable.from_kept) json["from_kept"] = true;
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

Json describe(const std::vector<Derived>& estimates) {
  Json json = Json::object();
  for (const Derived& derived : estimates) append(json, derived.name, {{"mean", derived.mean}, {"mcse", derived.mcse}});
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

/// A figure of a chain with several closed classes is null; `classes` then has it for each.
Json describe(const FiniteChainAnalysis& chain) {
  const ClosedClass& first = chain.classes.front();
  const bool unique = chain.classes.size() == 1;
  Json json{{"states", chain.states},
            {"matrix", chain.matrix},
            {"stationary", unique ? Json(first.stationary) : Json()},
            {"irreducible", chain.irreducible},
            {"period", unique ? Json(first.period) : Json()},
            {"reversible", std::ranges::all_of(chain.classes, &ClosedClass::reversible)}};
  for (const ClosedClass& closed : chain.classes) {
    Json states = Json::array();
    for (const int state : closed.states) states.push_back(chain.states[state]);
    json["classes"].push_back({{"states", states},
                               {"stationary", closed.stationary},
                               {"period", closed.period},
                               {"reversible", closed.reversible}});
  }
  if (chain.steps) {
    json["power"] = chain.power;
    json["distribution"] = chain.distribution;
  }
  return json;
}

Json describe(const Entry& entry) {
  Json json = entry.finite_chain ? describe(*entry.finite_chain) : Json::object();
  if (!entry.size.empty()) json["size"] = entry.size;
  if (entry.beta) json["beta"] = *entry.beta;
  if (!entry.update.empty()) json["update"] = entry.update;
  json["chains"] = entry.chains;
  if (entry.samples > 0) json["samples"] = entry.samples;
  json["draws"] = entry.draws;
  json["acf_chains"] = entry.acf_chains;
  json["kept"] = {{"chains", entry.kept_chains}, {"draws", entry.kept_draws}};
  if (!entry.stopped_by.empty()) {
    json["warmup"] = entry.warmup;
    json["stopped_by"] = entry.stopped_by;
    json["partial"] = entry.partial;
  }
  if (entry.acceptance) json["acceptance"] = *entry.acceptance;
  if (!entry.acceptance_by_update.empty()) json["acceptance_by_update"] = describe(entry.acceptance_by_update);
  if (entry.divergences) json["divergences"] = *entry.divergences;
  if (entry.e_bfmi) json["e_bfmi"] = *entry.e_bfmi;
  if (!entry.tuning.empty()) json["tuning"] = describe(entry.tuning);
  if (entry.traffic) {
    json["swap_acceptance"] = entry.traffic->swap_acceptance;
    json["round_trips"] = entry.traffic->round_trips;
    json["flow"] = entry.traffic->flow;
  }
  if (!entry.sample_energies.empty()) json["sample_energies"] = entry.sample_energies;
  if (!entry.overlap_density.empty()) json["overlap_density"] = entry.overlap_density;
  json["mpsrf"] = entry.mpsrf;
  json["variables"] = Json::object();
  for (const Variable& variable : entry.variables) {
    append(json["variables"], variable.name, describe(variable, entry.superchains > 0));
  }
  json["derived"] = describe(entry.derived);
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
  Json json = document("devices");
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

std::string to_json(const std::vector<ModelInfo>& models) {
  Json json = document("models");
  for (const ModelInfo& model : models) {
    json["models"].push_back({{"name", model.name},
                              {"description", model.description},
                              {"data", model.data},
                              {"variables", model.variables},
                              {"samplers", model.samplers}});
  }
  return detail::dump(json, 2) + "\n";
}

std::string to_json(const SelfTest& test) {
  Json json = document("selftest");
  json["passed"] = test.passed();
  for (const SelfTest::Check& check : test.checks) {
    json["checks"].push_back({{"backend", detail::backend_name(check.device.backend)},
                              {"device", check.device.name},
                              {"name", check.name},
                              {"finding", check.finding},
                              {"passed", check.passed},
                              {"updates_per_ns", check.updates_per_ns}});
  }
  json["device"] = test.best.name;
  json["driver"] = test.best.driver;
  json["rates"] = Json::array();
  for (const SelfTest::Rate& rate : test.rates)
    json["rates"].push_back({{"work", rate.work}, {"updates_per_ns", rate.updates_per_ns}});
  return detail::dump(json, 2) + "\n";
}

std::string to_json(const Result& result) {
  Json json = document(result.command);
  json["settings"] = result.settings_json.empty() ? Json::object() : Json::parse(result.settings_json);
  json["run"] = {{"backend", detail::backend_name(result.device.backend)},
                 {"device", result.device.name},
                 {"threads", result.device.threads},
                 {"ranks", result.ranks},
                 {"seconds", result.seconds},
                 {"updates_per_ns", 1e-9 * result.updates / result.seconds}};
  for (const Coding& coding : result.codings) json["codings"][coding.field] = coding.labels;
  json["results"] = Json::array();
  for (const Entry& entry : result.entries) json["results"].push_back(describe(entry));
  if (result.command == "ising") json["curves"] = json["crossings"] = Json::array();
  for (const CurvePoint& point : result.curves) {
    json["curves"].push_back({{"size", point.size},
                              {"beta", point.beta},
                              {"derived", describe(point.derived)},
                              {"warnings", describe(point.warnings)}});
  }
  for (const Crossing& crossing : result.crossings) {
    json["crossings"].push_back({{"sizes", crossing.sizes},
                                 {"quantity", crossing.quantity},
                                 {"beta", {{"mean", crossing.beta}, {"mcse", crossing.mcse}}}});
  }
  return detail::dump(json, 2) + "\n";
}

}  // namespace myriad
