#pragma once

#include <optional>
#include <string>

#include "myriad/errors.hpp"
#include "myriad/result.hpp"
#include "myriad/settings.hpp"

namespace myriad {

/// Unset controls keep the checkpoint's, and further checkpoints replace it.
struct ResumeSettings : Resources, RunControl {
  std::optional<int64_t> length;  ///< sweeps or iterations in all; unset: as first planned
};

/// Finishes the run that a checkpoint holds, on any back end and any number of threads or ranks, and returns its
/// whole result. Throws an InputError that says why a file is refused, and otherwise as the run itself would.
Result resume(const std::string& checkpoint, const ResumeSettings& settings = {});

}  // namespace myriad
