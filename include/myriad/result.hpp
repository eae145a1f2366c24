// What a run reports. docs/diagnostics.md defines each figure. An undefined figure is NaN, and a warning says why.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "myriad/devices.hpp"

namespace myriad {

inline constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

struct Warning {
  std::string code;
  std::string variable;  ///< empty if it concerns the whole run
  std::string message;
  bool convergence = false;  ///< the estimates or their error bars are in doubt; `--strict` fails on these
};

/// R-hat from the draws up to an iteration.
struct RhatPoint {
  int64_t iteration = 0;
  double rhat_classic = kUndefined, rhat_basic = kUndefined, rhat_nested = kUndefined;
};

struct Variable {
  std::string name;
  double mean = kUndefined, sd = kUndefined, mcse = kUndefined;
  double mean_low = kUndefined, mean_high = kUndefined;  ///< 95% interval for the mean
  int64_t batch_size = 0, batches = 0;
  double tau = kUndefined, tau_cutoff = kUndefined, ess = kUndefined;
  double rhat_classic = kUndefined, rhat_basic = kUndefined, rhat_nested = kUndefined;
  int64_t stuck_chains = 0;
  std::vector<double> acf;
  std::vector<RhatPoint> rhat_by_iteration;
  bool judged = true;   ///< false where chains need not agree, as for the sign of a magnet in zero field
  bool latent = false;  ///< one of a long path: streamed sums only, and left out of tables
};

/// A function of several means.
struct Derived {
  std::string name;
  double mean = kUndefined, mcse = kUndefined;
};

struct NamedValue {
  std::string name;
  double value = kUndefined;
};

/// The outcome at one temperature, or of one run of a model.
struct Entry {
  std::optional<double> beta;
  int64_t chains = 0, draws = 0;  ///< draws in each chain
  int64_t superchains = 0;        ///< 0 without them
  int64_t acf_chains = 0;         ///< the evenly spaced chains that `acf` comes from
  std::vector<Variable> variables;
  std::vector<Derived> derived;
  std::vector<NamedValue> exact;
  std::string exact_method;
  std::string state_hash;
  std::vector<Warning> warnings;

  /// These throw std::out_of_range for a name that is not there.
  [[nodiscard]] const Variable& variable(std::string_view name) const;
  [[nodiscard]] const Derived& derived_quantity(std::string_view name) const;
  [[nodiscard]] double exact_value(std::string_view name) const;

  [[nodiscard]] bool has_warning(std::string_view code) const;
  /// True if no warning concerns convergence.
  [[nodiscard]] bool converged() const;
};

struct Result {
  std::string command;
  std::string title;          ///< the problem, in a line
  std::string settings_json;  ///< all that is needed to repeat the run
  Device device;
  double seconds = 0;  ///< warm-up, sampling and summaries
  double updates = 0;  ///< spin updates or chain steps, warm-up included
  std::vector<Entry> entries;

  [[nodiscard]] bool converged() const;
};

/// One JSON document, as docs/formats.md describes.
std::string to_json(const Result& result);
/// Aligned tables, followed by any warnings.
std::string to_table(const Result& result);

}  // namespace myriad
