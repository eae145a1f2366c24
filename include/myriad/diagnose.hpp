// Convergence diagnostics for draws from any sampler.
#pragma once

#include <string>
#include <vector>

#include "myriad/errors.hpp"
#include "myriad/result.hpp"
#include "myriad/settings.hpp"

namespace myriad {

struct DiagnoseSettings : Resources, SummarySettings {
  int64_t warmup = 0;  ///< draws to drop from each chain, after any that the file marks as warm-up
  int64_t thin = 1;
};

struct DrawFiles {
  Draws draws;
  std::vector<std::string> paths;
  std::vector<Warning> warnings;  ///< about what was left out
};

/// Tables, CmdStan CSV, CODA or .npy; docs/formats.md describes each.
DrawFiles read_draws(const std::vector<std::string>& paths);

Result diagnose(Draws draws, const DiagnoseSettings& settings = {});
Result diagnose(DrawFiles files, const DiagnoseSettings& settings = {});

}  // namespace myriad
