// The two-dimensional Ising model: P(s) is proportional to exp(-beta U), U = -J sum_bonds s s' - sum_i h_i s_i.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "myriad/errors.hpp"
#include "myriad/result.hpp"
#include "myriad/settings.hpp"

namespace myriad {

// Checkpoints store these enumerations by number: add, never reorder.

enum class Boundary : uint8_t { kPeriodic, kOpen };

/// `kAuto` is ordered near and below the critical temperature, where a random start coarsens for ages.
enum class Start : uint8_t { kAuto, kRandom, kOrdered };

/// `kCluster` is a Swendsen-Wang update and some Gibbs sweeps to each step. `kAuto` takes it where it wins, but only
/// if no number of sweeps is given.
enum class Update : uint8_t { kAuto, kGibbs, kCluster };

struct IsingModel {
  int64_t rows = 0, columns = 0;
  Boundary boundary = Boundary::kPeriodic;
  double coupling = 1;
  double field = 0;
  std::vector<double> site_fields;  ///< row by row, in place of `field`
};

struct IsingSettings : RunSettings {
  IsingModel model;
  std::string field_source;  ///< where the site fields came from, for the record
  std::vector<double> betas;
  Start start = Start::kAuto;
  std::optional<int64_t> sweeps;  ///< for each chain, after warm-up
  bool exact = false;
  std::string snapshot_file;  ///< a PNG of the first chain's last state
  Update update = Update::kAuto;
};

/// Samples the model, and returns one entry for each beta. Throws an InputError for settings that cannot be used or do
/// not fit in memory, and a RunError if a device or a file fails.
Result run_ising(const IsingSettings& settings);

struct ExactIsing {
  std::string method;
  std::vector<NamedValue> values;  ///< under the names of variables and derived quantities, and log_z
};

/// The true values at one beta. Empty if no exact method applies; docs/ising.md lists them. Throws an InputError for a
/// model or beta that is not valid.
std::optional<ExactIsing> exact_ising(const IsingModel& model, double beta);

/// A grid of rows x columns numbers, for `IsingModel::site_fields`. Throws an InputError for any other file.
std::vector<double> read_field_file(const std::string& path, int64_t rows, int64_t columns);

}  // namespace myriad
