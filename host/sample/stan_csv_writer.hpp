// A folder of draws as CmdStan writes them, a file for each chain.
#pragma once

#include "host/files/file_claims.hpp"
#include "host/files/stan_columns.hpp"
#include "host/sample/model_simulation.hpp"

namespace myriad::detail {

/// Throws an InputError for what can be told of `stan_csv_folder` before the model is loaded.
void require_stan_csv_settings(const SampleSettings& settings, bool resumed);

class StanCsvWriter final : public DrawWriter {
 public:
  /// Claims its files, then makes the folder and locks it. `names` are the shown variables.
  StanCsvWriter(const RunContext& context, const SamplingTask& task, const ModelSimulation& simulation,
                const std::vector<std::string>& names, FileClaims& claims);

  void open(int64_t draws) override;
  void end_warm_up(double seconds) override { warmup_seconds_ = seconds; }
  void append(const std::vector<double>& values, int64_t draws, int64_t stride) override;
  void save(const Archive& archive) override;
  void finish(Entry& entry, double seconds, bool interrupted) override;

 private:
  struct FileNames {
    std::vector<std::string> chains, configs, metrics;

    [[nodiscard]] std::vector<std::string> all() const;
  };

  [[nodiscard]] FileNames file_names(bool interrupted) const;
  [[nodiscard]] std::string spool_name() const;
  [[nodiscard]] std::string in_folder(const std::string& name) const;
  [[nodiscard]] std::string heading() const;
  [[nodiscard]] bool resumable() const { return !context_.settings.checkpoint_file.empty(); }
  void serialize(const Archive& archive);
  void require_only_own_files() const;
  void refill(int64_t draws);
  void write_drafts(const FileNames& names, const Entry& entry, double seconds) const;

  const RunContext& context_;
  const SamplingTask& task_;
  const ModelSimulation& simulation_;
  std::vector<StanColumn> columns_;
  int64_t values_per_draw_;
  int64_t started_;  ///< in microseconds since 1970; it also tells this run's files from another's
  double warmup_seconds_ = 0;
  std::optional<FileLock> lock_;
  std::optional<RawSpool> spool_;  ///< only the leader has these two
};

}  // namespace myriad::detail
