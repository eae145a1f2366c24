// The Gibbs update of many spins at once, one spin to a bit.
//
// A spin follows its local field unless its own 32-bit uniform is below its threshold. Bit p of that uniform, from the
// top, is the spin's bit in word p % 4 of block p / 4. The comparison stops once every spin is decided; stopping
// early changes nothing, so every vector width gives the same lattice.
#pragma once

#include "myriad/detail/random/philox.hpp"

namespace myriad::detail {

/// A rule is 33 bit planes: 32 of thresholds, top bit first, then the direction of the local field. Each plane is a
/// function of n, the number of up neighbours, stored as five terms that are combined by exclusive or:
/// always, n odd, n in {2, 3}, n = 3, n = 4.
inline constexpr int kRuleTerms = 5;
inline constexpr int kDirectionPlane = 32;
inline constexpr int kRuleWords = (kDirectionPlane + 1) * kRuleTerms;

inline namespace MYRIAD_TARGET {

/// A missing neighbour reads as down; the site's rule allows for it.
template <class Word>
struct Neighbours {
  Word a, b, c, d;
};

/// A rule whose terms are `Stride` words apart, read as `Term`: one word for all lanes, or a word for each.
/// `Symmetric` promises zero field and four neighbours, where only two thresholds differ.
template <class Term, int Stride, bool Symmetric>
struct Rule {
  static constexpr bool kSymmetric = Symmetric;
  const uint32_t* terms;

  [[nodiscard]] MYRIAD_INLINE Term term(int plane, int which) const {
    return load<Term>(terms + static_cast<ptrdiff_t>(plane * kRuleTerms + which) * Stride);
  }
};

template <bool Symmetric>
using SharedRule = Rule<uint32_t, 1, Symmetric>;

template <class Word>
MYRIAD_INLINE Word choose_bits(Word mask, Word set, Word clear) {
  return clear ^ (mask & (set ^ clear));
}

template <class Word>
MYRIAD_INLINE Word where_equal(Word mask, Word a, Word b) {
  return mask & ~(a ^ b);
}

#if MYRIAD_X86_BYTES == 64
// Left to itself, g++ shares terms between these, and takes five instructions for the two.
MYRIAD_INLINE Words choose_bits(Words mask, Words set, Words clear) {
  return same_bits<Words>(
      _mm512_ternarylogic_epi32(same_bits<__m512i>(clear), same_bits<__m512i>(mask), same_bits<__m512i>(set), 0xB8));
}

MYRIAD_INLINE Words where_equal(Words mask, Words a, Words b) {
  return same_bits<Words>(
      _mm512_ternarylogic_epi32(same_bits<__m512i>(mask), same_bits<__m512i>(a), same_bits<__m512i>(b), 0x90));
}
#endif

template <class Word, class RuleType>
class SpinComparison {
 public:
  MYRIAD_INLINE SpinComparison(const Neighbours<Word>& n, const RuleType& rule, Word active)
      : rule_(rule),
        odd_(n.a ^ n.b ^ n.c ^ n.d),
        two_or_three_(((n.a & n.b) ^ (n.c & n.d)) | ((n.a ^ n.b) & (n.c ^ n.d))),
        four_(n.a & n.b & n.c & n.d),
        open_(active),
        direction_(plane(kDirectionPlane)) {}

  template <bool First = false>
  MYRIAD_INLINE void compare(const RandomBlock<Word>& random, int block) {
    MYRIAD_UNROLL
    for (int i = 0; i < 4; ++i) {
      const int index = 4 * block + i;
      const bool general = !RuleType::kSymmetric || (First && i == 0);
      const Word threshold = general ? plane(index) : (odd_ & rule_.term(index, 1)) ^ rule_.term(index, 0);
      if (RuleType::kSymmetric && First && i == 0) {
        // A tie has the threshold 2^31, so the top bit settles it.
        below_ = threshold & ~random.word[i];
        open_ &= odd_ | ~two_or_three_;
      } else {
        below_ = choose_bits(open_, threshold, below_);
      }
      open_ = where_equal(open_, threshold, random.word[i]);
    }
  }

  [[nodiscard]] MYRIAD_INLINE Word open() const { return open_; }
  [[nodiscard]] MYRIAD_INLINE bool undecided() const { return any_bit(open_); }
  [[nodiscard]] MYRIAD_INLINE Word spins() const { return direction_ ^ (below_ & ~open_); }

 private:
  [[nodiscard]] MYRIAD_INLINE Word plane(int index) const {
    return (odd_ & rule_.term(index, 1)) ^ (two_or_three_ & rule_.term(index, 2)) ^
           (odd_ & two_or_three_ & rule_.term(index, 3)) ^ (four_ & rule_.term(index, 4)) ^ rule_.term(index, 0);
  }

  RuleType rule_;
  Word odd_, two_or_three_, four_, open_, direction_;
  Word below_{};  ///< the threshold's bit where it first differed from the uniform's
};

/// New spins for the bits set in `active`; the other bits are undefined.
template <class Word, class RuleType>
MYRIAD_INLINE Word heat_bath(const Neighbours<Word>& neighbours, const RuleType& rule, Word active, const Address& at,
                             Word lane) {
  SpinComparison<Word, RuleType> comparison(neighbours, rule, active);
  // A vector nearly always needs three blocks, and they are faster side by side.
  constexpr int kEagerBlocks = sizeof(Word) > sizeof(uint32_t) ? 3 : 1;
  if constexpr (kEagerBlocks == 3) {
    const auto random = philox(at, BlockAt<Word>{lane, 0}, BlockAt<Word>{lane, 1}, BlockAt<Word>{lane, 2});
    comparison.template compare<true>(random.block[0], 0);
    comparison.compare(random.block[1], 1);
    comparison.compare(random.block[2], 2);
  } else {
    comparison.template compare<true>(random_block(at, lane, 0), 0);
  }
  MYRIAD_NO_UNROLL
  for (int block = kEagerBlocks; block < 8 && comparison.undecided(); ++block) {
    comparison.compare(random_block(at, lane, block), block);
  }
  return comparison.spins();
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
