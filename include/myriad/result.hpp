// What a run reports. docs/diagnostics.md defines each figure. An undefined figure is NaN.
#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "myriad/devices.hpp"
#include "myriad/draws.hpp"

namespace myriad {

inline constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

struct DataField;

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

  // From the kept draws.
  double q2_5 = kUndefined, q50 = kUndefined, q97_5 = kUndefined, hpd_low = kUndefined, hpd_high = kUndefined;
  double rhat = kUndefined, ess_bulk = kUndefined, ess_tail = kUndefined, ess_mean = kUndefined, mcse_mean = kUndefined;
  double psrf = kUndefined, psrf_upper = kUndefined;
  std::vector<double> geweke;

  bool judged = true;        ///< false where chains need not agree, as for the sign of a magnet in zero field
  bool latent = false;       ///< one of a long path: streamed sums only, and left out of tables
  bool is_parameter = true;  ///< false for a transformed parameter or a generated quantity
  int64_t kept_draws = 0;    ///< of all chains, behind the quantiles and the rank-based figures
  bool from_kept = false;    ///< it was computed for those draws alone, so every figure is from them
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

/// Grey levels, row by row; 255 is all spins up.
struct Picture {
  int width = 0, height = 0;
  std::vector<uint8_t> pixels;
};

/// States that a finite chain never leaves, and among which it reaches every one.
struct ClosedClass {
  std::vector<int> states;
  std::vector<double> stationary;  ///< over all the chain's states
  int period = 1;
  bool reversible = false;
};

/// What is known exactly of a finite Markov chain.
struct FiniteChainAnalysis {
  using Rows = std::vector<std::vector<double>>;

  std::vector<std::string> states;
  Rows matrix;
  bool irreducible = false;
  std::vector<ClosedClass> classes;
  std::optional<int64_t> steps;
  Rows power;  ///< these two are empty without `steps`
  std::vector<double> distribution;
};

/// For reweighting: sums over the draws of one energy in one of the batches that the jackknife leaves out.
struct EnergyBin {
  double energy = 0, batch = 0;
  double draws = 0;
  double abs_m = 0, m2 = 0, m4 = 0;  ///< powers of the magnetisation
  double wave = 0;                   ///< |M(k)|^2 / N^2, if the correlation length is measured
};

/// How states passed through one temperature of a tempering run.
struct LadderTraffic {
  double swap_acceptance = kUndefined;  ///< toward the next temperature
  double round_trips = kUndefined;      ///< from the hottest to the coldest and back, for each ladder on average
  double flow = kUndefined;             ///< the share of states here that were at the hottest later than at the coldest
};

/// The outcome at one temperature, or of one run of a model.
struct Entry {
  std::optional<double> beta;
  int64_t chains = 0, draws = 0;  ///< draws in each chain
  int64_t superchains = 0;        ///< 0 without them
  int64_t acf_chains = 0;         ///< the evenly spaced chains that `acf` comes from
  int64_t warmup = 0;
  int64_t kept_chains = 0,
          kept_draws = 0;  ///< the evenly spaced chains, and draws of each, behind quantiles and the like
  /// "length", "until-ess", "until-mcse", "max-seconds", "interrupt" or "stuck"; empty if nothing was sampled.
  std::string stopped_by;
  bool partial = false;  ///< cut short of what was asked
  std::vector<Variable> variables;
  std::vector<Derived> derived;
  std::vector<NamedValue> exact;
  std::string exact_method;
  std::string state_hash;
  std::vector<Warning> warnings;
  double mpsrf = kUndefined;
  std::optional<double> acceptance;
  std::vector<NamedValue> acceptance_by_update;
  std::optional<int64_t> divergences;
  std::vector<NamedValue> tuning;  ///< what warm-up chose, such as step_size
  Draws kept;                      ///< for plots: the kept draws, or if those are very many, an even share
  Picture picture;                 ///< of a lattice's first chain
  std::optional<FiniteChainAnalysis> finite_chain;
  std::string update;                ///< of a lattice: "gibbs" or "cluster"
  std::vector<int64_t> size;         ///< of a lattice: its two or three sides
  std::vector<EnergyBin> histogram;  ///< empty unless the run reweights or compares sizes
  std::vector<int8_t> state;         ///< if kept, the first chain's last spins as 1 or -1, with the last axis fastest
  int64_t samples = 0;               ///< draws of the bonds, among which `chains` are shared; 0 without `disorder`
  std::vector<double> sample_energies;   ///< each sample's energy per spin, if there are several
  std::vector<double> overlap_density;   ///< of q, in equal bins from -1 to 1, from the kept draws
  std::optional<LadderTraffic> traffic;  ///< with tempering
  /// Of an antiferromagnet: as `histogram`, with the staggered magnetisation in place of m.
  std::vector<EnergyBin> staggered_histogram;
  /// What a sampler that follows gradients did at each draw of `kept`, under the names of kSamplerRecords; else empty.
  Draws sampler_records;
  std::optional<double> e_bfmi;  ///< of Hamiltonian chains

  /// These throw std::out_of_range for a name that is not there.
  [[nodiscard]] const Variable& variable(std::string_view name) const;
  [[nodiscard]] const Derived& derived_quantity(std::string_view name) const;
  [[nodiscard]] double exact_value(std::string_view name) const;

  [[nodiscard]] bool has_warning(std::string_view code) const;
  /// True if no warning concerns convergence.
  [[nodiscard]] bool converged() const;
};

/// Estimates for one lattice at one beta, from the histograms of all its runs.
struct CurvePoint {
  std::vector<int64_t> size;
  double beta = kUndefined;
  std::vector<Derived> derived;
  std::vector<Warning> warnings;
};

/// Where a quantity is the same on two lattices, which estimates the critical point.
struct Crossing {
  std::vector<std::vector<int64_t>> sizes;
  std::string quantity;  ///< "binder", "staggered_binder", or "correlation_length" over the first side
  double beta = kUndefined, mcse = kUndefined;
};

/// How a column of labels was read as an index: the first label is 1.
struct Coding {
  std::string field;
  std::vector<std::string> labels;
  std::string size;  ///< the field that counts them, if a Stan program names one as the index's upper bound
};

struct Result {
  std::string command;
  std::string title;          ///< the problem, in a line
  std::string settings_json;  ///< all that is needed to repeat the run
  Device device;
  int ranks = 1;
  double seconds = 0;  ///< warm-up, sampling and summaries
  double updates = 0;  ///< spin updates or chain steps, warm-up included
  std::vector<Entry> entries;
  std::vector<CurvePoint> curves;  ///< sizes outermost
  std::vector<Crossing> crossings;
  std::shared_ptr<const std::map<std::string, DataField>> data;  ///< what a model read; null for other commands
  std::vector<Coding> codings;
  /// Of a Stan program's variables and data: for each axis, the name that is declared as its size, or "" for another
  /// expression.
  std::map<std::string, std::vector<std::string>> sizes;

  /// True if no warning of an entry or a curve concerns convergence.
  [[nodiscard]] bool converged() const;
};

/// One JSON document, as docs/formats.md describes.
std::string to_json(const Result& result);
/// Aligned tables, followed by any warnings.
std::string to_table(const Result& result);
/// One self-contained page.
std::string to_html(const Result& result);

/// Throws an InputError unless `write_report` could write there; call it before a long run.
void require_report_file(const std::string& path);
/// Writes `to_html`. The file appears whole or not at all; throws a RunError if it cannot.
void write_report(const Result& result, const std::string& path);

}  // namespace myriad
