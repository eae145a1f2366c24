#pragma once

#include "host/settings/setting_table.hpp"

namespace myriad::detail {

/// The table refers to `settings`.
SettingTable table_of(DiagnoseSettings& settings);

}  // namespace myriad::detail
