#include "kernels/cpu/sorting.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <utility>

namespace myriad::detail {

/// A radix sort on the keys as floats, so that the time is linear in the number of draws; the few that floats cannot
/// tell apart are then compared. Equal keys keep their order.
void sort_on_host(const Sorting& sorting) {
  constexpr int kDigitBits = 11, kPasses = 3;
  constexpr uint64_t kDigits = 1 << kDigitBits;
  const auto count = static_cast<size_t>(sorting.count);
  if (count == 0) return;
  // The high half of an item is the rough key, and the low half says whose it is.
  const auto digit = [](uint64_t item, int pass) { return item >> (32 + pass * kDigitBits) & (kDigits - 1); };
  std::vector<uint64_t> items(count);
  std::vector<std::array<uint32_t, kDigits>> next(kPasses);
  const double centre = sorting.keys[count / 2];
  for (size_t i = 0; i < count; ++i) {
    const auto bits =
        std::bit_cast<int32_t>(static_cast<float>(std::clamp(sorting.keys[i] - centre, -1e38, 1e38)) + 0.0F);
    items[i] = uint64_t{static_cast<uint32_t>(bits ^ (bits >> 31 | INT32_MIN))} << 32 | i;
    for (int pass = 0; pass < kPasses; ++pass) ++next[pass][digit(items[i], pass)];
  }
  std::vector<uint64_t> spare(count);
  for (int pass = 0; pass < kPasses; ++pass, items.swap(spare)) {
    std::exclusive_scan(next[pass].begin(), next[pass].end(), next[pass].begin(), 0U);
    for (const uint64_t item : items) spare[next[pass][digit(item, pass)]++] = item;
  }
  const auto key_of = [&](uint64_t item) { return sorting.keys[static_cast<uint32_t>(item)]; };
  const auto before = [&](uint64_t a, uint64_t b) { return key_of(a) < key_of(b); };
  for (auto first = items.begin(), end = first; first != items.end(); first = end) {
    while (end != items.end() && *end >> 32 == *first >> 32) ++end;
    if (end - first > 1 && !std::is_sorted(first, end, before)) std::stable_sort(first, end, before);
  }
  for (size_t i = 0; i < count; ++i) {
    spare[i] = std::bit_cast<uint64_t>(key_of(items[i]));
    items[i] = sorting.places[static_cast<uint32_t>(items[i])];
  }
  for (size_t i = 0; i < count; ++i) {
    sorting.keys[i] = std::bit_cast<double>(spare[i]);
    sorting.places[i] = static_cast<uint32_t>(items[i]);
  }
}

}  // namespace myriad::detail
