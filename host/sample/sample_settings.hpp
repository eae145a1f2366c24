#pragma once

#include "host/settings/setting_table.hpp"

namespace myriad::detail {

/// The table refers to `settings`.
SettingTable table_of(SampleSettings& settings);
SettingTable table_of(GenerateSettings& settings);

SampleSettings as_sample_settings(const ModelInputs& inputs);

}  // namespace myriad::detail
