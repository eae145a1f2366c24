#pragma once

#include "myriad/detail/simd/native.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

/// A carry-save adder: it leaves the low bit of each column's sum in `sum`, and returns the high one.
MYRIAD_INLINE Words carry(Words& sum, Words a, Words b) {
  const Words carries = (a & b) | ((a ^ b) & sum);
  sum ^= a ^ b;
  return carries;
}

/// Counts bits, with carry-save adders in front so that few words need a population count.
class BitCounter {
 public:
  MYRIAD_INLINE void add(Words a, Words b) { totals_ += count(carry(ones_, a, b)) * 2; }

  MYRIAD_INLINE void add(Words a, Words b, Words c, Words d) {
    const Words first = carry(ones_, a, b);
    totals_ += count(carry(twos_, first, carry(ones_, c, d))) * 4;
  }

  [[nodiscard]] MYRIAD_INLINE int64_t total() const {
    const Words all = totals_ + count(twos_) * 2 + count(ones_);
    int64_t sum = 0;
    for (int i = 0; i < kWordLanes; ++i) sum += (all[i] & 0xFFFF) + (all[i] >> 16);
    return sum;
  }

 private:
  /// For each half of a word, which holds the sums of a batch with room to spare.
  MYRIAD_INLINE static Words count(Words x) {
    x -= x >> 1 & 0x55555555U;
    x = (x & 0x33333333U) + (x >> 2 & 0x33333333U);
    x = (x + (x >> 4)) & 0x0F0F0F0FU;
    return (x + (x >> 8)) & 0x00FF00FFU;
  }

  Words ones_{}, twos_{}, totals_{};
};

/// How often each bit has been set. Eights gather in nibbles, which hold 15, and are flushed to whole words.
class ColumnCounter {
 public:
  /// Adds `word_at(i)` for each i below `count`.
  template <class WordAt>
  MYRIAD_INLINE void add(uint32_t count, const WordAt& word_at) {
    Words ones{};
    Words twos{};
    Words fours{};
    const auto four_from = [&](uint32_t i) MYRIAD_INLINE_LAMBDA {
      const Words first = carry(ones, word_at(i), word_at(i + 1));
      return carry(twos, first, carry(ones, word_at(i + 2), word_at(i + 3)));
    };
    uint32_t i = 0;
    while (i + 8 <= count) {
      Words eights[4]{};
      for (const uint32_t end = least(count, i + 8 * 15); i + 8 <= end; i += 8) {
        const Words first = four_from(i);
        add_to_nibbles(eights, carry(fours, first, four_from(i + 4)), 0);
      }
      flush(eights, 3);
    }
    Words rest[4]{};
    add_to_nibbles(rest, ones, 0);
    add_to_nibbles(rest, twos, 1);
    add_to_nibbles(rest, fours, 2);
    for (; i < count; ++i) add_to_nibbles(rest, word_at(i), 0);
    flush(rest, 0);
  }

  [[nodiscard]] uint32_t count(uint32_t lane, uint32_t bit) const { return counts_[bit][lane]; }

 private:
  MYRIAD_INLINE static void add_to_nibbles(Words* nibbles, Words bits, int shift) {
    MYRIAD_UNROLL
    for (int i = 0; i < 4; ++i) nibbles[i] += (bits >> i & 0x11111111U) << shift;
  }

  MYRIAD_OUTLINE void flush(const Words* nibbles, int shift) {
    for (int bit = 0; bit < 32; ++bit) counts_[bit] += (nibbles[bit % 4] >> (bit / 4 * 4) & 15U) << shift;
  }

  Words counts_[32]{};
};

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
