// Sampling a model's posterior with many chains. docs/models.md describes the samplers and proposals.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "myriad/errors.hpp"
#include "myriad/result.hpp"
#include "myriad/settings.hpp"

namespace myriad {

// Checkpoints store these enumerations by number: add, never reorder.

/// `kAuto` is Gibbs for a model with full conditionals, unless a proposal or scale is given; otherwise a random walk.
/// A user's header with no `iterations` gets HMC where that wins, and a Stan program always does.
enum class Sampler : uint8_t { kAuto, kRandomWalk, kIndependence, kLangevin, kHmc, kGibbs, kDirect };
enum class Scan : uint8_t { kFixed, kRandom };
enum class Precision : uint8_t { kF64, kF32 };
enum class Evidence : uint8_t { kNone, kImportance, kReciprocal };

/// A number, a vector, or with `columns`, a matrix row by row.
struct DataField {
  std::vector<double> values;
  int columns = 0;
  /// In place of `columns`: the length of each axis, with the last fastest. Any may be 0.
  std::vector<int64_t> shape;
};

struct DataFrame;

struct SampleSettings : RunSettings {
  /// A built-in model, the type name of one that is compiled into this program, or the path of a Stan
  /// program or of a header.
  std::string model;
  std::string data_file;                  ///< JSON, an R dump or a table; with none, a built-in model takes its example
  std::map<std::string, DataField> data;  ///< fields that add to the file's or replace them
  std::optional<int64_t> iterations;      ///< for each chain, after warm-up
  Sampler sampler = Sampler::kAuto;
  Scan scan = Scan::kFixed;
  std::string proposal;       ///< such as "t(4)" or "beta(2, 10)"
  std::vector<double> scale;  ///< one sd, one for each parameter, or a covariance; turns adaptation off
  bool transform = true;      ///< move bounded parameters on an unconstrained scale
  std::string init_file;
  std::vector<std::map<std::string, DataField>> init;  ///< starts, taken in turn, in place of `init_file`
  Precision precision = Precision::kF64;
  std::vector<std::string> probabilities;  ///< events such as "theta > 0.5"
  Evidence evidence = Evidence::kNone;
  /// The text of a header, in place of `model`. Its own includes are sought in the current folder.
  std::string source;
  /// `data` stands for a file: no example adds to it, and a field that the model does not read is no error.
  /// Vectors of one length are read as a table's columns are.
  bool data_is_whole = false;
  /// For HMC: a path that diverges is tried again with shorter steps. A run that chooses HMC for itself turns it on.
  bool retry_divergent = false;
  /// A table in memory, in place of `data_file`; see myriad/data_frame.hpp.
  std::shared_ptr<const DataFrame> data_frame;
  /// Fields beside `data` that are no arrays of numbers, each with the error that reading it gives.
  std::map<std::string, std::string> unusable_data;
  /// The text of a Stan program, in place of `model`. Its own folder is then the current one.
  std::string stan;
  std::vector<std::string> include_paths;            ///< for its #include, after its own folder
  std::map<std::string, std::string> stan_includes;  ///< the text of such files by name, before any folder
  /// Those to report and keep, by a whole variable's name or an element's; empty for all. Every parameter is judged.
  std::vector<std::string> variables;
  std::string stan_csv_folder;  ///< gets a file for each chain, as CmdStan writes them
  /// The labels of fields of `data` or columns of `data_frame` that are categories, in order; the first has the
  /// value 1.
  std::map<std::string, std::vector<std::string>> categories;
};

/// Samples the posterior, and returns one entry. Throws an InputError for settings, data or a model that cannot be
/// used, and a RunError if no start is found, the posterior seems improper, or a device or a file fails.
Result sample(const SampleSettings& settings);

/// A number, a list such as 1,2,3, or JSON such as [[1,0],[0,1]]. Throws an InputError for any other text.
DataField parse_data_field(const std::string& text);

struct ModelInfo {
  std::string name, description;
  std::string data;  ///< the fields, with their defaults
  std::vector<std::string> variables, samplers;
};

/// The built-in models.
std::vector<ModelInfo> list_models();
/// Of a built-in model; throws an InputError for any other name.
ModelInfo describe_model(const std::string& name);

/// The list as `myriad models` prints it, with and without --json.
std::string to_json(const std::vector<ModelInfo>& models);
std::string to_table(const std::vector<ModelInfo>& models);

}  // namespace myriad
