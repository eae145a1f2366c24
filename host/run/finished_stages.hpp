// The states in which a run's stages ended, in a folder beside its checkpoint, so that each can be taken further.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "host/run/checkpoint.hpp"

namespace myriad::detail {

class FinishedStages {
 public:
  /// What these files hold as their "command".
  static constexpr std::string_view kCommand = "finished stage";

  /// For the run that is saved to `checkpoint_file`, and that goes on from `resumed`, if any.
  FinishedStages(const std::string& checkpoint_file, Checkpoint* resumed, const Team& team);

  /// Stamps a record as this run's, so that another run's files under the same name are never taken for its own.
  void stamp(Record& record) const;
  void write(size_t stage, Record record, const std::vector<StoredArray>& arrays, Backend& backend) const;
  /// Files a whole checkpoint as the state of the stage that it was in.
  void adopt(size_t stage, const Checkpoint& checkpoint) const;
  /// Null if this run left no such state, or one of more than `most_draws`.
  [[nodiscard]] std::unique_ptr<Checkpoint> open(size_t stage, int64_t most_draws) const;

 private:
  std::string folder_;
  std::vector<std::string> searched_;  ///< empty for a new run
  Team team_;
  uint64_t run_;
};

}  // namespace myriad::detail
