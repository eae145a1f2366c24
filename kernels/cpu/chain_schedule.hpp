#pragma once

#include "kernels/backend.hpp"
#include "kernels/cpu/vector_kernels.hpp"

namespace myriad::detail {

/// Takes one pack of chains through a launch. Draws are recorded a few at a time, while they are still in the cache.
class ChainSchedule {
 public:
  ChainSchedule(const VectorKernels& kernels, const ChainProgram& program, const ChainLaunch& launch,
                const DrawPipeline* pipeline);

  [[nodiscard]] int64_t packs() const { return divide_up(launch_.chains, kernels_.pack_lanes); }
  [[nodiscard]] int64_t scratch_bytes() const;
  void run(int64_t pack, std::byte* scratch) const;

 private:
  [[nodiscard]] int64_t work_bytes() const;

  const VectorKernels& kernels_;
  const ChainProgram& program_;
  const ChainLaunch& launch_;
  const DrawPipeline* pipeline_;
  int64_t draw_values_ = 0, draws_at_once_ = 0;
};

}  // namespace myriad::detail
