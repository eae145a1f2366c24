// A model's generated quantities for draws that exist already, as on new data.
#pragma once

#include "myriad/density.hpp"

namespace myriad {

struct GenerateSettings : ModelInputs {
  std::vector<std::string> from_files;  ///< of any sampler's draws, as `read_draws` takes them
  Draws from;                           ///< in place of those. Names are as in `beta[2,1]`, and others are passed over
  std::vector<Coding> fit_codings;      ///< the fit's Result::codings, so that labels keep their numbers
  std::optional<uint64_t> fit_seed;     ///< so that transformed data draw what they drew in the fit; else `seed`
  std::string fit_file;                 ///< the fit's JSON result, which gives those two
  std::vector<std::string> variables;   ///< those to compute; empty for all but the parameters
  std::string draws_file;               ///< .csv or .npy
  int threads = 0;                      ///< as in Resources
  std::vector<FileUse> other_files;     ///< as in RunControl
};

/// On the CPU. Returns one entry, whose `kept` holds every draw. Throws an InputError as `sample` does, and if the
/// draws lack a parameter or lie outside its support.
Result generate(const GenerateSettings& settings);

}  // namespace myriad
