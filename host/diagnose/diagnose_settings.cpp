#include "host/diagnose/diagnose_settings.hpp"

#include "host/settings/common_settings.hpp"

namespace myriad {
namespace detail {

SettingTable table_of(DiagnoseSettings& settings) {
  SettingTable table;
  table.add("warmup", &settings.warmup, "N", "Draws to drop from each chain (default: 0)");
  table.add("thin", &settings.thin, "N", "Use every N-th draw (default: 1)");
  declare_summaries(table, settings);
  declare_resources(table, settings);
  return table;
}

}  // namespace detail

std::vector<Setting> list_settings(DiagnoseSettings& settings) { return detail::table_of(settings).list(); }

}  // namespace myriad
