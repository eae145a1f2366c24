// The settings that several commands share.
#pragma once

#include "host/settings/setting_table.hpp"

namespace myriad::detail {

void declare_resources(SettingTable& table, Resources& resources);
void declare_summaries(SettingTable& table, SummarySettings& summary);
/// Chains, summaries and resources. The texts say what the defaults are.
void declare_chains(SettingTable& table, RunSettings& settings, Text default_chains, Text default_warmup);
void declare_control(SettingTable& table, RunControl& control);

}  // namespace myriad::detail
