// Why sampling ended. Results and checkpoints hold the names.
#pragma once

#include <array>
#include <cstdint>

#include "myriad/result.hpp"

namespace myriad::detail {

enum class StopReason : uint8_t { kLength, kUntilEss, kUntilMcse, kMaxSeconds, kInterrupt, kStuck };

inline const char* name_of(StopReason reason) {
  constexpr std::array kNames{"length", "until-ess", "until-mcse", "max-seconds", "interrupt", "stuck"};
  return kNames.at(static_cast<size_t>(reason));
}

inline bool stopped_by(const Entry& entry, StopReason reason) { return entry.stopped_by == name_of(reason); }

inline bool met_its_target(const Entry& entry) {
  return stopped_by(entry, StopReason::kUntilEss) || stopped_by(entry, StopReason::kUntilMcse);
}

}  // namespace myriad::detail
