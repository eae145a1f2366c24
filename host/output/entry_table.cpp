#include "host/output/entry_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "host/base/stop_reason.hpp"
#include "host/files/json.hpp"
#include "host/files/text.hpp"

namespace myriad::detail {
namespace {

/// Fewer leave under 50 draws beyond each end of a 95% interval.
constexpr int64_t kFewKeptDraws = 2000;

using TableVariables = std::vector<const Variable*>;

bool shows_quantiles(const Entry& entry) { return !entry.beta && !entry.finite_chain; }

/// Draws in memory have the rank-based figures for all of them; a run has its streamed ones.
bool shows_ranks(const Entry& entry) { return entry.stopped_by.empty(); }

const char* shown_rhat_name(const Entry& entry) {
  return entry.superchains > 0 ? "rhat_nested" : (shows_ranks(entry) ? "rhat" : "rhat_basic");
}

double shown_rhat(const Entry& entry, const Variable& variable) {
  return entry.superchains > 0 ? variable.rhat_nested : (shows_ranks(entry) ? variable.rhat : variable.rhat_basic);
}

std::string rhat_text(const Entry& entry, double rhat) {
  return rhat >= 1000 ? fmt::format("{:.1e}", rhat) : fixed(rhat, entry.superchains > 0 ? 4 : 3);
}

bool rests_on_few(const Entry& entry, const Variable& variable) {
  return shows_quantiles(entry) && variable.kept_draws > 0 &&
         variable.kept_draws < std::min(kFewKeptDraws, entry.chains * entry.draws);
}

std::string footnote_marks(const Entry& entry, const TableVariables& elements) {
  const auto few = [&](const Variable* variable) { return rests_on_few(entry, *variable); };
  return std::string(std::ranges::all_of(elements, &Variable::judged) ? "" : " *") +
         (std::ranges::any_of(elements, few) ? " †" : "") +
         (std::ranges::any_of(elements, &Variable::from_kept) ? " ‡" : "");
}

/// A `spread` that is only rounding says nothing of the digits that matter.
std::string figure_text(double value, double error, double spread) {
  constexpr double kRounding = 2e-14;
  return to_precision_of(value, spread == 0 || spread <= kRounding * std::abs(value) ? 0 : error);
}

void add_exact(std::vector<std::string>& row, const Entry& entry, const Derived& estimate, bool judged) {
  if (entry.exact.empty()) return;
  const double exact = exact_or_undefined(entry, estimate.name);
  row.push_back(std::isnan(exact) ? "" : to_precision_of(exact, estimate.mcse / 10));
  row.push_back(std::isnan(exact) || !judged ? "" : fixed((estimate.mean - exact) / estimate.mcse, 1));
}

TextRows listed_rows(const Entry& entry, const TableVariables& variables) {
  const bool ranked = shows_ranks(entry);
  TextRows rows{{"variable", "mean", "mcse", "sd"}};
  if (shows_quantiles(entry)) rows[0].insert(rows[0].end(), {"q2_5", "q50", "q97_5"});
  rows[0].insert(rows[0].end(), {ranked ? "ess_bulk" : "tau", ranked ? "ess_tail" : "ess", shown_rhat_name(entry)});
  const size_t figures = rows[0].size();
  if (!entry.exact.empty()) rows[0].insert(rows[0].end(), {"exact", "z"});
  for (const Variable* each : variables) {
    const Variable& variable = *each;
    auto& row = rows.emplace_back(std::vector{variable.name + footnote_marks(entry, {each}),
                                              figure_text(variable.mean, variable.mcse, variable.sd),
                                              significant(variable.mcse, 2), significant(variable.sd, 4)});
    const double width = variable.sd == 0 ? 0 : variable.q97_5 - variable.q2_5;
    for (const double value : {variable.q2_5, variable.q50, variable.q97_5}) {
      if (shows_quantiles(entry)) row.push_back(figure_text(value, width / 40, width));
    }
    row.push_back(ranked ? fixed(variable.ess_bulk, 0) : significant(variable.tau, 3));
    row.push_back(fixed(ranked ? variable.ess_tail : variable.ess, 0));
    row.push_back(rhat_text(entry, shown_rhat(entry, variable)));
    add_exact(row, entry, {variable.name, variable.mean, variable.mcse}, variable.judged);
  }
  for (const Derived& derived : entry.derived) {
    rows.push_back({derived.name, to_precision_of(derived.mean, derived.mcse), significant(derived.mcse, 2)});
    rows.back().resize(figures);
    add_exact(rows.back(), entry, derived, true);
  }
  return rows;
}

std::vector<std::string> container_row(const Entry& entry, const TableVariables& elements) {
  const Variable* least = elements[0];
  const Variable* greatest = elements[0];
  double ess = kUndefined;
  double rhat = kUndefined;
  for (const Variable* element : elements) {
    if (std::isnan(least->mean) || element->mean < least->mean) least = element;
    if (std::isnan(greatest->mean) || element->mean > greatest->mean) greatest = element;
    ess = std::fmin(ess, shows_ranks(entry) ? std::fmin(element->ess_bulk, element->ess_tail) : element->ess);
    rhat = std::fmax(rhat, shown_rhat(entry, *element));
  }
  const auto undefined = std::ranges::count_if(elements, [](const Variable* each) { return std::isnan(each->mean); });
  return {std::string(container_name(elements[0]->name)) + footnote_marks(entry, elements),
          std::to_string(elements.size()) + (undefined > 0 ? fmt::format(" ({} with no mean)", undefined) : ""),
          figure_text(least->mean, least->mcse, least->sd),
          figure_text(greatest->mean, greatest->mcse, greatest->sd),
          fixed(ess, 0),
          rhat_text(entry, rhat)};
}

using VariablesByContainer = std::map<std::string_view, TableVariables>;

/// Those that a long table gives one line each. Parameters are listed, unless they alone would swamp it.
VariablesByContainer large_containers(const TableVariables& variables) {
  constexpr size_t kMostRows = 300;
  constexpr int64_t kMostParameters = 1000;
  if (variables.size() <= kMostRows) return {};
  VariablesByContainer large;
  for (const Variable* variable : variables) large[container_name(variable->name)].push_back(variable);
  if (std::ranges::count_if(variables, &Variable::is_parameter) <= kMostParameters)
    std::erase_if(large, [](const auto& named) { return std::ranges::any_of(named.second, &Variable::is_parameter); });
  // Containers of a middle size are listed if there is room for them all.
  constexpr size_t kSmall = 20;
  constexpr size_t kMiddle = 100;
  size_t rows = variables.size();
  for (const auto& [name, elements] : large) rows -= elements.size() > kMiddle ? elements.size() : 0;
  const size_t most_listed = rows <= kMostRows ? kMiddle : kSmall;
  std::erase_if(large, [&](const auto& named) { return named.second.size() <= most_listed; });
  return large;
}

bool chose_its_variables(const Result& result) {
  const Json settings = Json::parse(result.settings_json, nullptr, false);
  return settings.contains("variables") && !settings["variables"].empty();
}

std::string describe_acceptance(const Entry& entry) {
  std::string text = "Acceptance: ";
  for (const NamedValue& update : entry.acceptance_by_update)
    text += fmt::format("{} {:.3g}, ", update.name, update.value);
  if (entry.acceptance_by_update.empty()) text += fixed(entry.acceptance.value_or(kUndefined), 3) + ", ";
  if (entry.divergences) text += fmt::format("with {} divergences, ", *entry.divergences);
  return text.substr(0, text.size() - 2) + "." +
         (entry.e_bfmi ? " E-BFMI: " + significant(*entry.e_bfmi, 2) + "." : "");
}

/// As "500", or "500 to 800", over those that `counts`; empty if there are none.
template <class Predicate>
std::string span_of_kept_draws(const TableVariables& variables, const Predicate& counts) {
  int64_t least = INT64_MAX;
  int64_t most = 0;
  for (const Variable* variable : variables) {
    if (!counts(*variable) || variable->kept_draws == 0) continue;
    least = std::min(least, variable->kept_draws);
    most = std::max(most, variable->kept_draws);
  }
  return most == 0 ? "" : (least == most ? std::to_string(most) : fmt::format("{} to {}", least, most));
}

/// Empty if every quantile is from every draw.
std::string describe_kept_draws(const Entry& entry, const TableVariables& variables) {
  std::map<int64_t, std::vector<std::string>, std::greater<>> names;
  for (const Variable* variable : variables) {
    if (variable->kept_draws == 0) continue;
    std::vector<std::string>& own = names[variable->kept_draws];
    if (own.empty() || own.back() != container_name(variable->name)) own.emplace_back(container_name(variable->name));
  }
  const int64_t all = entry.chains * entry.draws;
  if (names.empty() || names.rbegin()->first >= all) return "";
  const int64_t most = names.begin()->first;
  std::string text =
      fmt::format("Quantiles are from {}{} {}draws", most == all ? "all " : "", most, most == all ? "" : "kept ");
  if (most < all && most == entry.kept_chains * entry.kept_draws)
    text += fmt::format(": {} from each of {} chains", entry.kept_draws, entry.kept_chains);
  names.erase(names.begin());
  for (const auto& [count, own] : names) text += fmt::format("; but for {}, from {}", list_names(own), count);
  return text + ".";
}

std::vector<std::string> entry_notes(const Entry& entry, const TableVariables& variables) {
  std::vector<std::string> notes;
  if (!std::ranges::all_of(variables, &Variable::judged))
    notes.emplace_back("* Not judged: in zero field the true mean is 0, but an ordered lattice keeps its sign.");
  const std::string few =
      span_of_kept_draws(variables, [&](const Variable& each) { return rests_on_few(entry, each); });
  if (!few.empty())
    notes.push_back("† Its quantiles and rank-based figures rest on only " + few + " kept draws, so they are rough.");
  if (const std::string kept = span_of_kept_draws(variables, std::mem_fn(&Variable::from_kept)); !kept.empty())
    notes.push_back("‡ Computed for " + kept + " kept draws alone, so all its figures are from those.");
  if (entry.acceptance && !entry.finite_chain) notes.push_back(describe_acceptance(entry));
  if (met_its_target(entry) || (stopped_by(entry, StopReason::kMaxSeconds) && !entry.partial)) {
    notes.push_back(fmt::format("--{} ended the run after {} draws a chain.", entry.stopped_by, entry.draws));
  }
  if (const std::string kept = describe_kept_draws(entry, variables); shows_quantiles(entry) && !kept.empty())
    notes.push_back(kept);
  if (const auto latent = std::ranges::count_if(entry.variables, &Variable::latent); latent > 0) {
    notes.push_back(fmt::format("{} latent states are in --json and --report.", latent));
  }
  if (!entry.exact.empty())
    notes.push_back("Exact values by " + entry.exact_method + "; z is the error in standard errors.");
  return notes;
}

}  // namespace

std::string_view container_name(std::string_view variable) { return variable.substr(0, variable.find('[')); }

EntryTable entry_table(const Result& result, const Entry& entry) {
  TableVariables variables;
  for (const Variable& variable : entry.variables) {
    if (!variable.latent) variables.push_back(&variable);
  }
  VariablesByContainer large = large_containers(variables);
  if (!large.empty() && (!shows_quantiles(entry) || chose_its_variables(result))) large.clear();
  EntryTable table{.notes = entry_notes(entry, variables)};
  TableVariables listed;
  for (const Variable* variable : variables) {
    const auto container = large.find(container_name(variable->name));
    if (container == large.end()) {
      listed.push_back(variable);
    } else if (variable == container->second[0]) {
      table.containers.push_back(container_row(entry, container->second));
    }
  }
  if (large.empty() || !listed.empty() || !entry.derived.empty()) table.rows = listed_rows(entry, listed);
  if (large.empty()) return table;
  table.containers.insert(table.containers.begin(), {"container", "elements", "least mean", "greatest mean",
                                                     "least ess", std::string("greatest ") + shown_rhat_name(entry)});
  table.notes.insert(table.notes.begin(),
                     std::string("Large containers are summed up; --json has every element") +
                         (result.command == "diagnose" ? "." : ", and --variables lists those that it names."));
  return table;
}

}  // namespace myriad::detail
