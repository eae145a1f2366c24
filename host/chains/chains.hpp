// This member's chains on the back end, and what can be asked of all members' together.
#pragma once

#include "host/chains/evaluation.hpp"
#include "host/run/run_loop.hpp"

namespace myriad::detail {

class Chains {
 public:
  Chains(const RunContext& context, const LoadedModel& model, const Evaluation& evaluation, const StateRows& rows);

  [[nodiscard]] Backend& backend() const { return backend_; }
  [[nodiscard]] const Team& team() const { return team_; }
  [[nodiscard]] const Evaluation& evaluation() const { return evaluation_; }
  [[nodiscard]] const StateRows& rows() const { return rows_; }
  [[nodiscard]] int64_t count() const { return plan_.chains; }
  [[nodiscard]] Share share() const { return share_; }
  [[nodiscard]] int64_t stride() const { return stride_; }

  [[nodiscard]] double* row(int index) const { return state_.data() + index * stride_; }

  /// A launch whose kernel the caller is to set.
  [[nodiscard]] ChainLaunch launch(int64_t first_step, int64_t steps) const;
  void run(const ChainLaunch& launch, const DrawPipeline* pipeline = nullptr) const;
  /// Throws, naming a chain that finds no start.
  void start(const std::vector<double>& given);

  void fill(int first_row, int count, double value) const;
  void clear_counters() const { fill(rows_.counters(), rows_.free() - rows_.counters(), 0); }
  /// By row of the state: the sum over all chains for a counter, and 0 for the rows before them.
  [[nodiscard]] std::vector<double> counts() const;
  /// The number of chains whose density is `floor` or more.
  [[nodiscard]] int64_t count_above(double floor) const;

  // Warm-up learns from the pooled chains: all, or if they are very many, evenly spaced tiles of them.
  [[nodiscard]] static int64_t pooled_among(int64_t chains);
  [[nodiscard]] std::vector<double> pooled_values_by_chain(int row) const;
  /// In rising order.
  [[nodiscard]] std::vector<double> pooled_values(int row) const;
  /// The items of a Pooling of `rows`, one for each parameter, over the pooled chains whose density is `floor` or more.
  [[nodiscard]] std::vector<double> pooled_sums(const double* rows, int density_row, Pooling::Order order,
                                                const std::vector<double>& centre, double floor) const;

  /// The numbers of the chains whose density is `floor` or less, in rising order.
  [[nodiscard]] std::vector<int64_t> below(double floor) const;
  /// The same for those whose value in that row is above `floor`.
  [[nodiscard]] std::vector<int64_t> above(int row, double floor) const;
  /// Some rows of those chains, whose numbers must rise, as [chain][row].
  [[nodiscard]] std::vector<double> values_of(const std::vector<int64_t>& chains, int first_row, int rows) const;
  void set_values(const std::vector<int64_t>& chains, int row, const std::vector<double>& values) const;
  /// Some rows of the first few chains, as [chain][row].
  [[nodiscard]] std::vector<double> first_chains(int first_row, int rows, int64_t few = 32) const;

  [[nodiscard]] uint64_t hash() const;
  [[nodiscard]] StoredArray stored() const;

 private:
  /// The tiles of this member among every `spacing`-th: the first's number among all those, and how many.
  [[nodiscard]] Share own_tiles(int64_t spacing) const;
  [[nodiscard]] std::vector<double> pool(Pooling pooling) const;
  [[nodiscard]] std::vector<int64_t> chains_where(int row, const std::function<bool(double)>& holds) const;
  void seek_starts(ChainLaunch launch) const;
  [[noreturn]] void explain_failed_start(bool given) const;

  Backend& backend_;
  Team team_;
  const Plan& plan_;
  const LoadedModel& model_;
  const Evaluation& evaluation_;
  StateRows rows_;
  Share share_;
  int64_t stride_;
  Evaluation::Placed placed_;
  Buffer<double> state_;
};

}  // namespace myriad::detail
