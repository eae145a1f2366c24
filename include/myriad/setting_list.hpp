// Every command's settings by name, for front ends such as the command line.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "myriad/density.hpp"
#include "myriad/diagnose.hpp"
#include "myriad/generate.hpp"
#include "myriad/ising.hpp"
#include "myriad/markov.hpp"
#include "myriad/resume.hpp"
#include "myriad/sample.hpp"

namespace myriad {

struct Setting {
  enum class Kind : uint8_t {
    kValue,
    kSwitch,    ///< takes "true" or "false"
    kRepeated,  ///< each value adds to those before
  };

  std::string name;  ///< such as max_lag; errors use it
  std::string flag;  ///< such as --max-lag; several are parted by commas, and an argument has none
  Kind kind = Kind::kValue;
  std::string group, value_hint, help;
  /// Takes the value as it is typed on a command line. Throws an InputError if it is not of the setting's form.
  std::function<void(const std::string&)> set;
};

/// Each returns the settings of one command, in the order of its help. Their `set` writes to the argument, which must
/// outlive them. A lattice's then need `finish_settings`.
std::vector<Setting> list_settings(IsingSettings& settings);
std::vector<Setting> list_settings(SampleSettings& settings);
std::vector<Setting> list_settings(DiagnoseSettings& settings);
std::vector<Setting> list_settings(MarkovSettings& settings);
std::vector<Setting> list_settings(ResumeSettings& settings);
std::vector<Setting> list_settings(ModelInputs& inputs);
std::vector<Setting> list_settings(DensitySettings& settings);
std::vector<Setting> list_settings(GenerateSettings& settings);

/// Completes settings that were set by name, of which `given` says whether one was. It turns reweighted temperatures
/// into betas, and reads the field file. Throws an InputError for a setting that is missing or excludes another.
void finish_settings(IsingSettings& settings, const std::function<bool(const std::string& name)>& given);

}  // namespace myriad
