// What a checkpoint holds of a run's settings.
#pragma once

#include <filesystem>

#include "host/run/archived_types.hpp"
#include "host/run/checkpoint.hpp"
#include "host/run/plan.hpp"

namespace myriad::detail {

/// A run may be resumed from another folder.
inline std::string absolute_path(const std::string& path) {
  return path.empty() ? path : std::filesystem::absolute(path).lexically_normal().string();
}

/// Defaults are stored as resolved, so that a later release's cannot change the run.
template <class Settings>
Record identify(std::string command, Settings settings, Plan plan) {
  Record record;
  const Archive archive(record, Archive::Direction::kSave);
  settings.seed = plan.seed;
  settings.chains = plan.chains;
  settings.draws_file = absolute_path(settings.draws_file);
  archive("command", command);
  archive("settings", settings);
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
