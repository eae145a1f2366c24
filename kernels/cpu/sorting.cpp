#include "kernels/cpu/sorting.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <utility>

namespace myriad::detail {

/// A radix sort, lowest digit first, so that the time is linear in the number of draws.
void sort_on_host(const Sorting& sorting) {
  constexpr int kDigitBits = 11;
  constexpr uint64_t kDigits = 1 << kDigitBits;
  const auto digit = [](double key, int shift) {
    const auto bits = std::bit_cast<int64_t>(key);
    return static_cast<uint64_t>(bits ^ (bits >> 63 | INT64_MIN)) >> shift & (kDigits - 1);
  };
  std::vector<double> spare_keys(sorting.count);
  std::vector<uint32_t> spare_places(sorting.count);
  Sorting from = sorting;
  Sorting to{spare_keys.data(), spare_places.data(), sorting.count};
  for (int shift = 0; shift < 64 && sorting.count > 0; shift += kDigitBits) {
    std::array<uint32_t, kDigits> next{};
    for (int64_t i = 0; i < from.count; ++i) ++next[digit(from.keys[i], shift)];
    if (next[digit(from.keys[0], shift)] == from.count) continue;
    std::exclusive_scan(next.begin(), next.end(), next.begin(), 0U);
    for (int64_t i = 0; i < from.count; ++i) {
      const uint32_t place = next[digit(from.keys[i], shift)]++;
      to.keys[place] = from.keys[i];
      to.places[place] = from.places[i];
    }
    std::swap(from, to);
  }
  if (from.keys == sorting.keys) return;
  std::copy_n(from.keys, from.count, sorting.keys);
  std::copy_n(from.places, from.count, sorting.places);
}

}  // namespace myriad::detail
