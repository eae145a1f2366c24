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
  std::function<bool()> interrupted;  ///< if it says yes, `diagnose` throws Interrupted
};

struct DrawFiles {
  Draws draws;
  std::vector<std::string> paths;
  std::vector<Warning> warnings;  ///< about what was left out
  std::string axes;               ///< as given to `read_arrays`, for the record
};

/// Tables, CmdStan CSV, CODA or .npy; docs/formats.md describes each. Throws an InputError, which names the place,
/// for files that cannot be read or do not belong together.
DrawFiles read_draws(const std::vector<std::string>& paths);
/// The same, but it throws Interrupted if that function says yes.
DrawFiles read_draws_until(const std::vector<std::string>& paths, const std::function<bool()>& interrupted);

/// .npy files whose axes are in the order given, such as "draw,chain,variable" for emcee's. One or two may be absent.
/// Throws as `read_draws` does, and if the axes do not fit.
DrawFiles read_arrays(const std::vector<std::string>& paths, const std::string& axes);

/// Each returns one entry with every figure of docs/diagnostics.md. They throw an InputError if there are no draws, if
/// their number does not match their shape, or for settings that cannot be used.
Result diagnose(Draws draws, const DiagnoseSettings& settings = {});
Result diagnose(DrawFiles files, const DiagnoseSettings& settings = {});

}  // namespace myriad
