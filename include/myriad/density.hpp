// Looking at a model without sampling it: checking a Stan program, and the log density at given points.
#pragma once

#include "myriad/sample.hpp"

namespace myriad {

/// A model and its data. Each member means what it does in SampleSettings.
struct ModelInputs {
  std::string model, source, stan;
  std::vector<std::string> include_paths;
  std::map<std::string, std::string> stan_includes;
  std::string data_file;
  std::map<std::string, DataField> data;
  bool data_is_whole = false;
  std::shared_ptr<const DataFrame> data_frame;
  std::map<std::string, std::string> unusable_data;
  std::map<std::string, std::vector<std::string>> categories;
  std::optional<uint64_t> seed;  ///< of any draws; unset: 0, or for `generate`, drawn
  std::function<bool()> interrupted;
  std::function<void(const std::string&)> on_notice;
};

/// Parses and checks a Stan program. Given any data, it also holds those to their declarations and traces every block.
/// Returns any notes, and throws an InputError for the first mistake.
std::vector<Warning> check_model(const ModelInputs& inputs);

struct DensitySettings : ModelInputs {
  std::string points_file;                  ///< a JSON list of points
  std::vector<std::vector<double>> points;  ///< unconstrained, in place of that
  bool with_variables = false;
};

struct DensityPoint {
  double log_density;  ///< with the Jacobian and every constant; NaN where it is rejected
  std::vector<double> gradient;
  std::vector<NamedValue> variables;  ///< all that a draw there would hold, if asked for
  std::string reason;                 ///< for a Stan program: why the log density is not finite
};

/// On the CPU and in doubles, by the programs that chains run. Throws an InputError as `sample` does.
std::vector<DensityPoint> evaluate_density(const DensitySettings& settings);

/// As `myriad density` prints it.
std::string to_json(const std::vector<DensityPoint>& points);

}  // namespace myriad
