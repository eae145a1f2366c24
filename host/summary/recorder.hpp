// Owns the accumulators of a run on the back end, and fetches sums from them.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/ranks/stored_array.hpp"
#include "kernels/buffer.hpp"
#include "myriad/draws.hpp"

namespace myriad::detail {

/// Draws of each variable, for its quantiles and for other programs.
inline constexpr int64_t kEnoughKept = 4000;

struct VariableInfo {
  std::string name;
  bool judged = true;
  bool discrete = false;   ///< a chain may stay on one value for long without being stuck
  bool extensive = false;  ///< grows with the lattice, so --until-mcse passes it over
  bool hidden = false;     ///< recorded only for a derived quantity; these come last
  /// Above 0 if it may be constant by design, which is then no news. It counts as such if its sd is below this share of
  /// its mean.
  double rounding = 0;
  bool of_pairs = false;  ///< chains 2k and 2k + 1 of a sample have the same draws
  bool is_parameter = true;
};

std::vector<std::string> visible_names(const std::vector<VariableInfo>& variables);

struct RecorderShape {
  int64_t chains = 0, draws = 0;  ///< draws as planned
  int variables = 0;
  int traced = 0;  ///< the first so many variables get an ACF and kept draws
  int max_lag = 0;
  int64_t batch_size = 0;
  int64_t chunk = 0;
  bool exhaustive = false;  ///< for draws already in memory: watch every chain, mark every draw, keep none
  /// Traced variables that keep as many draws as they would without the others.
  std::vector<int> parameters;
  /// Very many variables are watched in fewer chains. Release 0.2 had no such limit, and nor have its checkpoints.
  bool limits_traces = false;
  /// Draws end in the sampler's records, and 4000 of each variable are kept where memory allows. Earlier checkpoints
  /// have neither.
  bool has_records = false, keeps_enough = false;
  bool is_final = false;  ///< the run cannot go beyond `draws`, now or when resumed

  /// For a member that holds these chains.
  [[nodiscard]] Recording layout(Share share) const;
  [[nodiscard]] double bytes(const Team& team) const;
};

/// One request's sums over all chains.
struct Moments {
  SegmentSums sums{};
  double count = 0;           ///< segments
  double squared_groups = 0;  ///< over groups of chains, the square of the mean of their segments

  [[nodiscard]] double mean() const { return sums.means / count; }
  /// The variance of the segments' means.
  [[nodiscard]] double between() const;
};

class Recorder {
 public:
  /// Each member records its share of the chains, and every query gives all members the answer for all chains.
  Recorder(Backend& backend, const RecorderShape& shape, const Team& team = {});

  [[nodiscard]] const Team& team() const { return team_; }
  [[nodiscard]] int64_t watched_chains() const { return divide_up(shape_.chains, recording_.traces.spacing); }
  [[nodiscard]] const Recording& recording() const { return recording_; }
  [[nodiscard]] const RecorderShape& shape() const { return shape_; }
  [[nodiscard]] int64_t draws() const { return draws_; }
  void advance(int64_t draws) { draws_ += draws; }

  [[nodiscard]] int64_t block_length() const;
  [[nodiscard]] int blocks() const { return static_cast<int>(draws_ / block_length()); }

  [[nodiscard]] Segments whole(int variable, double centre) const;
  /// `count` segments of `length` blocks, from block `first`.
  [[nodiscard]] Segments in_blocks(int variable, double centre, int first, int length, int count) const;
  /// Exact for a run of the planned length; otherwise they end on the edges of blocks.
  [[nodiscard]] std::vector<Segments> halves(int variable, double centre) const;

  /// Sums as [request][group], over groups of `group_size` consecutive chains.
  [[nodiscard]] std::vector<SegmentSums> by_group(const std::vector<Segments>& requests, int64_t group_size) const;
  [[nodiscard]] std::vector<Moments> moments(const std::vector<Segments>& requests, int64_t group_size) const;

  /// Sums of lagged products about `centre(variable, chain)`, as [traced variable][lag].
  [[nodiscard]] std::vector<double> lagged_products(const std::function<double(int, int64_t)>& centre, int lags) const;

  /// Of the traced variables. A recorded draw is `thin` iterations.
  [[nodiscard]] Draws kept_draws(const std::vector<VariableInfo>& variables, int64_t thin) const;
  /// The same of `shape().parameters`, in that order. It has no variables if `kept_draws` holds as many of theirs.
  [[nodiscard]] Draws kept_parameters(const std::vector<VariableInfo>& variables, int64_t thin) const;
  /// The same of the sampler's records, at the draws of `kept_draws`. It has no variables if there are none.
  [[nodiscard]] Draws kept_records(int64_t thin) const;
  [[nodiscard]] std::vector<StoredArray> arrays();
  /// Checkpoints of release 0.2 lack this array, and a run that resumes one must name no `parameters`.
  static constexpr const char* kParametersArray = "kept_parameters0";

 private:
  [[nodiscard]] Draws fetch(const KeptDraws& kept, const Buffer<double>& buffer, std::vector<std::string> names,
                            int64_t thin) const;

  Backend& backend_;
  Team team_;
  RecorderShape shape_;
  Recording recording_;
  int64_t draws_ = 0;
  Buffer<double> shifts_, marks_, recent_, heads_, products_, totals_, kept_, kept_parameters_, kept_records_;
  Buffer<int> parameter_places_;
};

}  // namespace myriad::detail
