#include "host/sample/host_generation.hpp"

#include <fmt/format.h>

#include "host/base/warning_code.hpp"

namespace myriad::detail {

void HostGeneration::complete(const HostDraws& draws) noexcept {
  try {
    std::vector<double> draw(variables_);
    for (int64_t i = 0; i < draws.count * draws.chains; ++i) {
      double* values = draws.block.values + i / draws.chains * draws.block.draw_stride + i % draws.chains;
      const std::pair place{draws.step + i / draws.chains * draws.thin, draws.first_chain + i % draws.chains};
      for (int v = 0; v < variables_; ++v) draw[v] = values[v * draws.block.variable_stride];
      const std::optional<Explanation> failure = model_.generate(draw, seed_, place.second, place.first);
      for (int v = 0; v < variables_; ++v) values[v * draws.block.variable_stride] = draw[v];
      if (!failure) continue;
      if (failure->is_fatal) throw RunError(failure->in_full);
      const std::scoped_lock lock(mutex_);
      ++rejected_;
      if (place > first_) continue;
      first_ = place;
      reason_ = fmt::format("{} ({})", failure->place, failure->message);
    }
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    error_ = std::current_exception();
  }
}

void HostGeneration::rethrow() const {
  if (error_) std::rethrow_exception(error_);
}

void HostGeneration::add_warning(std::vector<Warning>& warnings, const Team& team) const {
  const uint64_t rejected = team.sum(rejected_);
  if (rejected == 0) return;
  warnings.push_back({codes::kRejected, "",
                      fmt::format("the generated quantities of {} draws were rejected and are missing{}", rejected,
                                  reason_.empty() ? "" : ", first at " + reason_),
                      true});
}

/// Only the first member's count is stored.
void HostGeneration::serialize(const Archive& archive) {
  archive("rejected", rejected_);
  archive("reason", reason_);
  if (archive.loading() && !Team::world().leads()) rejected_ = 0;
  if (archive.loading() && !reason_.empty()) first_ = {-1, 0};
}

}  // namespace myriad::detail
