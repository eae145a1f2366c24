#include "host/markov/markov_settings.hpp"

#include "host/settings/common_settings.hpp"
#include "host/settings/values.hpp"

namespace myriad {
namespace detail {

SettingTable table_of(MarkovSettings& settings) {
  SettingTable table;
  table.add("steps", &settings.steps, "N", "Show the N-step matrix and distribution");
  table.add("initial", &settings.initial, "P,P,...", "The law of the first state (default: uniform)")
      .parsed_by([&](Text text) { settings.initial = parse_fractions(text); });
  table.add("simulate", &settings.simulate, "N", "Run chains of N steps, and compare their visits with the exact law");
  declare_chains(table, settings, "256", "500");
  return table;
}

}  // namespace detail

std::vector<Setting> list_settings(MarkovSettings& settings) { return detail::table_of(settings).list(); }

}  // namespace myriad
