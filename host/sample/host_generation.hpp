// The generated quantities of a Stan program that no graph can hold, computed on the host for every draw.
#pragma once

#include <mutex>

#include "host/base/archive.hpp"
#include "host/model/stan_model.hpp"
#include "host/ranks/team.hpp"

namespace myriad::detail {

class HostGeneration {
 public:
  HostGeneration(const StanModel& model, uint64_t seed, int variables)
      : model_(model), seed_(seed), variables_(variables) {}

  /// As DrawPipeline::complete.
  void complete(const HostDraws& draws) noexcept;
  /// Throws what `complete` has met and could not: a fatal error, or an interrupt.
  void rethrow() const;
  /// Of the draws that were rejected. All members of the team must call it.
  void add_warning(std::vector<Warning>& warnings, const Team& team) const;
  void serialize(const Archive& archive);

 private:
  const StanModel& model_;
  uint64_t seed_;
  int variables_;
  std::mutex mutex_;
  std::exception_ptr error_;
  uint64_t rejected_ = 0;
  std::pair<int64_t, int64_t> first_{INT64_MAX, 0};  ///< the step and the chain of the first that failed
  std::string reason_;                               ///< for that one
};

}  // namespace myriad::detail
