// What CmdStan writes about a run, around its draws and beside them. docs/formats.md says what each key means here.
#pragma once

#include "host/sample/model_simulation.hpp"

namespace myriad::detail {

/// The model's name as a Stan identifier, which is safe in a file's name and in a comment.
std::string stan_csv_stem(const std::string& model);

/// What tells one run's files from another's, as a line among their comments.
std::string stan_csv_mark(int64_t started);

class StanCsvText {
 public:
  struct Run {
    const SamplingTask& task;
    const Plan& plan;
    const Entry& entry;
    const Covariance& metric;
    int64_t started;  ///< in microseconds since 1970
    double warmup_seconds, seconds;
  };
  explicit StanCsvText(const Run& run);

  /// The comments above the columns' names.
  [[nodiscard]] std::string configuration(int64_t chain, const std::string& file) const;
  [[nodiscard]] std::string config_json(int64_t chain, const std::string& file) const;

  std::string adaptation, timing;  ///< the comments above and below the draws
  std::string metric_json;         ///< empty for a sampler with no metric

 private:
  Run run_;
};

}  // namespace myriad::detail
