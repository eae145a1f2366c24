// The threads that work on one chain: a block of a GPU, or a thread alone.
#pragma once

#include "myriad/detail/simd/portability.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

struct Crew {
#if defined(__CUDACC__)
  int member = 0, size = 1;
#else
  static constexpr int member = 0, size = 1;
#endif

  [[nodiscard]] MYRIAD_INLINE bool leads() const { return member == 0; }

  /// Until every member has come this far.
  MYRIAD_INLINE void wait() const {
#if defined(__CUDA_ARCH__)
    if (size > 1) __syncthreads();
#endif
  }

  /// Shares out `visit(i)` for i below `count`. All members must call it; they see all that came before, and after it
  /// all that it did.
  template <class Visit>
  MYRIAD_INLINE void share(int count, const Visit& visit) const {
    wait();
    for (int i = member; i < count; i += size) visit(i);
    wait();
  }
};

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
