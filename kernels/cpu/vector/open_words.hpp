// After two blocks of random bits, nearly every vector has an undecided spin, but only one word in ten does. Those
// words are set aside, and go on together in full vectors.
#pragma once

#include <utility>

#include "myriad/detail/lattice/heat_bath.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

/// Of up to `Capacity` consecutive words.
template <uint32_t Capacity, int Axes>
class OpenWords {
 public:
  /// Like `heat_bath`, for the words from `index` on, but undecided spins are undefined until `finish`.
  template <class RuleType>
  MYRIAD_INLINE Words begin(uint32_t index, const Neighbours<Words, Axes>& neighbours, const RuleType& rule,
                            Words active, const Address& at, Words lane) {
    SpinComparison<Words, Axes, RuleType> comparison(neighbours, rule, active);
    const auto random = philox(at, BlockAt<Words>{lane, 0}, BlockAt<Words>{lane, 1});
    comparison.template compare<true>(random.block[0], 0);
    comparison.compare(random.block[1], 1);
    set_aside(index, comparison.open());
    return comparison.spins();
  }

  /// `neighbours_of(index)` gives one word's; `first_lane` is that of words[0].
  template <class RuleType, class NeighboursOf>
  MYRIAD_INLINE void finish(uint32_t* words, const NeighboursOf& neighbours_of, const RuleType& rule, const Address& at,
                            uint32_t first_lane) {
    store(indices_ + count_, Words{});
    store(open_ + count_, Words{});
    for (uint32_t first = 0; first < count_; first += kWordLanes) {
      const auto neighbours = gather(neighbours_of, indices_ + first, std::make_index_sequence<kWordLanes>());
      SpinComparison<Words, Axes, RuleType> comparison(neighbours, rule, load<Words>(open_ + first));
      const Words lane = load<Words>(indices_ + first) + first_lane;
      for (uint32_t block = 2; block < 8 && comparison.undecided(); block += 2) {
        const auto random = philox(at, BlockAt<Words>{lane, block}, BlockAt<Words>{lane, block + 1});
        comparison.compare(random.block[0], block);
        comparison.compare(random.block[1], block + 1);
      }
      const Words spins = comparison.spins();
      for (uint32_t i = 0; i < least<uint32_t>(kWordLanes, count_ - first); ++i) {
        uint32_t& word = words[indices_[first + i]];
        word = choose_bits<uint32_t>(open_[first + i], spins[i], word);
      }
    }
  }

 private:
  template <class NeighboursOf, size_t... Lane>
  MYRIAD_INLINE static Neighbours<Words, Axes> gather(const NeighboursOf& of, const uint32_t* indices,
                                                      std::index_sequence<Lane...>) {
    Neighbours<Words, Axes> all;
    MYRIAD_UNROLL
    for (int i = 0; i < 2 * Axes; ++i) all.spins[i] = Words{of(indices[Lane]).spins[i]...};
    return all;
  }

  MYRIAD_INLINE void set_aside(uint32_t index, Words open) {
#if MYRIAD_X86_BYTES == 64
    const __mmask16 wanted = _mm512_test_epi32_mask(same_bits<__m512i>(open), same_bits<__m512i>(open));
    store(indices_ + count_, _mm512_maskz_compress_epi32(wanted, same_bits<__m512i>(count_from(index))));
    store(open_ + count_, _mm512_maskz_compress_epi32(wanted, same_bits<__m512i>(open)));
    count_ += count_bits(wanted);
#else
    uint32_t words[kWordLanes];
    store(words, open);
    size_t count = count_;
    MYRIAD_UNROLL
    for (int i = 0; i < kWordLanes; ++i) {
      indices_[count] = index + i;
      open_[count] = words[i];
      count += words[i] != 0 ? 1 : 0;
    }
    count_ = count;
#endif
  }

  uint32_t count_ = 0;
  uint32_t indices_[Capacity + kWordLanes];
  uint32_t open_[Capacity + kWordLanes];
};

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
