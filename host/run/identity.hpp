// What a checkpoint holds of a run's settings.
#pragma once

#include <filesystem>

#include "host/run/checkpoint.hpp"
#include "host/run/plan.hpp"
#include "host/settings/setting_table.hpp"

namespace myriad::detail {

/// A run may be resumed from another folder.
inline std::string absolute_path(const std::string& path) {
  return path.empty() ? path : std::filesystem::absolute(path).lexically_normal().string();
}

/// Fills in the defaults that the plan chose, for the result's record of the settings.
inline void show_plan(RunSettings& settings, std::optional<int64_t>& length, const Plan& plan) {
  settings.seed = plan.seed;
  settings.chains = plan.chains;
  settings.warmup = plan.warmup;
  length = plan.endless ? std::nullopt : std::optional(plan.steps);
}

/// Defaults are stored as resolved, so that a later release's cannot change the run.
template <class Settings>
Record identify(std::string command, Settings settings, Plan plan, SettingTable (*table_of)(Settings&)) {
  Record record;
  const Archive archive(record, Archive::Direction::kSave);
  settings.seed = plan.seed;
  settings.chains = plan.chains;
  settings.draws_file = absolute_path(settings.draws_file);
  archive("command", command);
  table_of(settings).serialize(archive.within("settings"));
  archive("first_draws", plan.first_draws);
  archive("steps", plan.steps);
  return record;
}

/// The stored accumulators keep the layout that they began with.
inline void adopt_layout(Plan& plan, Checkpoint* resumed) {
  if (resumed == nullptr) return;
  resumed->archive()("first_draws", plan.first_draws);
  if (plan.extends) resumed->archive()("steps", plan.steps);
}

}  // namespace myriad::detail
