// Room for a large array that is about to be filled.
#pragma once

#include <sys/mman.h>

#include <memory>
#include <vector>

namespace myriad::detail {

/// Faulting in small pages takes longer than computing the draws that fill them.
inline void reserve_in_huge_pages(std::vector<double>& values, size_t count) {
  constexpr size_t kHugePage = size_t{2} << 20;
  values.reserve(count);
  void* first = values.data();
  size_t bytes = count * sizeof(double);
  if (std::align(kHugePage, kHugePage, first, bytes) != nullptr)
    madvise(first, bytes - bytes % kHugePage, MADV_HUGEPAGE);
}

}  // namespace myriad::detail
