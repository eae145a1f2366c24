// The Gibbs update of many spins at once, one spin to a bit.
//
// A spin follows its local field unless its own 32-bit uniform is below its threshold. Bit p of that uniform, from the
// top, is the spin's bit in word p % 4 of block p / 4. The comparison stops once every spin is decided; stopping
// early changes nothing, so every vector width gives the same lattice.
#pragma once

#include "myriad/detail/random/philox.hpp"

namespace myriad::detail {

/// A rule is 33 bit planes: 32 of thresholds, top bit first, then the direction of the local field. Each plane is a
/// function of n, the number of up neighbours. It is stored as a term for each n, which counts wherever all the binary
/// digits of that n are set in the site's own; the terms are combined by exclusive or.
inline constexpr int kDirectionPlane = 32;
inline constexpr int kMostRuleTerms = 7;
MYRIAD_INLINE constexpr int rule_terms(int axes) { return 2 * axes + 1; }
MYRIAD_INLINE constexpr int rule_words(int axes) { return (kDirectionPlane + 1) * rule_terms(axes); }

inline namespace MYRIAD_TARGET {

/// A missing neighbour reads as down; the site's rule allows for it. One across a negative bond reads reversed.
template <class Word, int Axes>
struct Neighbours {
  Word spins[2 * Axes];
};

/// A rule whose terms are `Stride` words apart, read as `Term`: one word for all lanes, or a word for each.
/// `Symmetric` promises zero field and no missing neighbour, where n and its mirror image share a threshold.
template <class Term, int Stride, bool Symmetric>
struct Rule {
  static constexpr bool kSymmetric = Symmetric;
  const uint32_t* terms;

  [[nodiscard]] MYRIAD_INLINE Term term(int index) const {
    return load<Term>(terms + static_cast<ptrdiff_t>(index) * Stride);
  }
};

template <bool Symmetric>
using SharedRule = Rule<uint32_t, 1, Symmetric>;

/// A rule whose stride is known only at run time.
template <class Term, bool Symmetric>
struct StridedRule {
  static constexpr bool kSymmetric = Symmetric;
  const uint32_t* terms;
  int stride;

  [[nodiscard]] MYRIAD_INLINE Term term(int index) const {
    return load<Term>(terms + static_cast<ptrdiff_t>(index) * stride);
  }
};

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

/// The binary digits of the number of up neighbours.
template <class Word>
struct UpCount {
  Word ones, twos, fours;
};

template <class Word>
MYRIAD_INLINE UpCount<Word> count_up(const Neighbours<Word, 2>& neighbours) {
  const auto& [a, b, c, d] = neighbours.spins;
  return {a ^ b ^ c ^ d, ((a & b) ^ (c & d)) | ((a ^ b) & (c ^ d)), a & b & c & d};
}

template <class Word>
MYRIAD_INLINE UpCount<Word> count_up(const Neighbours<Word, 3>& neighbours) {
  const auto& [a, b, c, d, e, f] = neighbours.spins;
  const Word first = choose_bits(a ^ b, c, a);
  const Word second = choose_bits(d ^ e, f, d);
  const Word third = (a ^ b ^ c) & (d ^ e ^ f);
  return {a ^ b ^ c ^ d ^ e ^ f, first ^ second ^ third, choose_bits(first ^ second, third, first)};
}

template <class Word, int Axes, class RuleType>
class SpinComparison {
 public:
  MYRIAD_INLINE SpinComparison(const Neighbours<Word, Axes>& neighbours, const RuleType& rule, Word active)
      : rule_(rule), n_(count_up(neighbours)), open_(active), direction_(plane(kDirectionPlane)) {}

  template <bool First = false>
  MYRIAD_INLINE void compare(const RandomBlock<Word>& random, int block) {
    MYRIAD_UNROLL
    for (int i = 0; i < 4; ++i) {
      const int index = 4 * block + i;
      const bool general = !RuleType::kSymmetric || (First && i == 0);
      const Word threshold = general ? plane(index) : folded_plane(index);
      if (RuleType::kSymmetric && First && i == 0) {
        // A tie has the threshold 2^31, so the top bit settles it.
        below_ = threshold & ~random.word[i];
        open_ &= (Axes == 2 ? n_.ones : ~n_.ones) | ~n_.twos;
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
  [[nodiscard]] MYRIAD_INLINE auto term(int plane, int n) const { return rule_.term(plane * rule_terms(Axes) + n); }

  [[nodiscard]] MYRIAD_INLINE Word plane(int index) const {
    Word sum = (n_.ones & term(index, 1)) ^ (n_.twos & term(index, 2)) ^ (n_.ones & n_.twos & term(index, 3)) ^
               (n_.fours & term(index, 4)) ^ term(index, 0);
    if constexpr (Axes == 3) sum ^= (n_.fours & n_.ones & term(index, 5)) ^ (n_.fours & n_.twos & term(index, 6));
    return sum;
  }

  /// For a symmetric rule, away from a tie: from the smaller of n and its mirror image, which is 0, 1 or in a cube 2.
  [[nodiscard]] MYRIAD_INLINE Word folded_plane(int index) const {
    Word sum = (n_.ones & term(index, 1)) ^ term(index, 0);
    if constexpr (Axes == 3) sum ^= (n_.twos ^ n_.fours) & ~n_.ones & term(index, 2);
    return sum;
  }

  RuleType rule_;
  UpCount<Word> n_;
  Word open_, direction_;
  Word below_{};  ///< the threshold's bit where it first differed from the uniform's
};

/// New spins for the bits set in `active`; the other bits are undefined.
template <class Word, int Axes, class RuleType>
MYRIAD_INLINE Word heat_bath(const Neighbours<Word, Axes>& neighbours, const RuleType& rule, Word active,
                             const Address& at, Word lane) {
  SpinComparison<Word, Axes, RuleType> comparison(neighbours, rule, active);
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
