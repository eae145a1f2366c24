// Running sums for each variable of each chain, from which every streamed figure but the ACF follows.
//
// Draws are summed about the chain's first draw. A mark is a copy of the two sums after some number of draws, so any
// segment between two marks has a known mean and variance. Block marks are evenly spaced; when they run out, every
// second is dropped and the spacing doubles.
#pragma once

#include "myriad/detail/simd/lanes.hpp"

namespace myriad::detail {

/// Per-chain arrays are padded to a multiple of this, and floating sums over chains never cross one.
inline constexpr int kChainTile = 64;

enum Mark : uint8_t {
  kTotalMark,
  kFirstHalfEnd,
  kSecondHalfStart,
  kBatchMeans,  ///< sums over the means of batches of a fixed size
  kBatchStart,
  kFirstBlockMark  ///< after no draws; kFirstBlockMark + i is after i blocks
};

/// Draws `first` to `first + count` of every chain.
struct Window {
  int64_t first, count;
};

/// The spacing of at most `capacity` evenly spaced items after `draws` draws.
MYRIAD_INLINE int64_t spacing_after(int64_t draws, int64_t initial, int64_t capacity) {
  int64_t spacing = initial;
  while (draws >= spacing * capacity) spacing *= 2;
  return spacing;
}

struct Accumulators {
  int64_t first_chain, chains, stride;
  int variables;
  int blocks;            ///< capacity, even
  int64_t block_length;  ///< at first; a power of two
  int64_t first_half_end, second_half_start;
  int64_t batch_size;  ///< 0 unless fixed
  double* shifts;      ///< [variable][chain]
  double* marks;       ///< [mark][variable][sum, squares][chain]

  [[nodiscard]] MYRIAD_INLINE double* mark(int index, int variable, int64_t chain) const {
    return marks + (int64_t{index} * variables + variable) * 2 * stride + chain;
  }
};

/// values[draw * draw_stride + variable * variable_stride + lane]
template <class T>
struct DrawBlock {
  T* values;
  int64_t draw_stride, variable_stride;
};

/// `count` segments of `length` draws in every chain: from mark `from + i * step` to mark `to + i * step`.
struct Segments {
  int variable;
  int from, to, step, count;
  double length;
  double centre;
};

/// Sums over segments: of mean - centre, of its square, and of the squared deviations within each segment.
struct SegmentSums {
  double means, squared_means, within;
  double unmoved;  ///< segments whose draws all equal the chain's first

  MYRIAD_INLINE SegmentSums operator+(const SegmentSums& other) const {
    return {means + other.means, squared_means + other.squared_means, within + other.within, unmoved + other.unmoved};
  }
};

/// Asks for sums[request][piece], where piece p is the chains from edges[p] to edges[p + 1].
struct SegmentReduction {
  const Segments* requests;
  int64_t request_count;
  const int64_t* edges;
  int64_t pieces;
  SegmentSums* sums;
};

MYRIAD_INLINE SegmentSums sum_segments(const Accumulators& sums, const Segments& segments, int64_t chain) {
  const double offset = sums.shifts[segments.variable * sums.stride + chain] - segments.centre;
  SegmentSums total{};
  for (int i = 0; i < segments.count; ++i) {
    const double* from = sums.mark(segments.from + i * segments.step, segments.variable, chain);
    const double* to = sums.mark(segments.to + i * segments.step, segments.variable, chain);
    const double sum = to[0] - from[0];
    const double mean = sum / segments.length;
    const double squares = to[sums.stride] - from[sums.stride];
    const double within = squares - sum * mean;
    total = total + SegmentSums{mean + offset, (mean + offset) * (mean + offset), within < 0 ? 0 : within,
                                squares == 0 ? 1.0 : 0.0};
  }
  return total;
}

inline namespace MYRIAD_TARGET {

/// The sums of one variable for one pack of chains.
class PackSums {
 public:
  using Real = Lanes<double>;

  MYRIAD_INLINE PackSums(const Accumulators& sums, int variable, int64_t chain)
      : sums_(sums), variable_(variable), chain_(chain) {}

  /// `values` points at this variable and pack.
  template <class T>
  MYRIAD_INLINE void add(const T* values, int64_t draw_stride, Window window) const {
    double* shifts = sums_.shifts + variable_ * sums_.stride + chain_;
    if (window.first == 0) convert<double>(Lanes<T>::read(values)).write(shifts);
    const Real shift = Real::read(shifts);
    Pair total = read(kTotalMark);
    int64_t length = spacing_after(window.first, sums_.block_length, sums_.blocks);
    const int64_t end = window.first + window.count;
    for (int64_t done = window.first; done < end;) {
      for (const int64_t stop = least(end, next_mark(done, length)); done < stop; ++done, values += draw_stride) {
        const Real deviation = convert<double>(Lanes<T>::read(values)) - shift;
        total.sum += deviation;
        total.squares += deviation * deviation;
      }
      if (done == sums_.first_half_end) write(kFirstHalfEnd, total);
      if (done == sums_.second_half_start) write(kSecondHalfStart, total);
      if (sums_.batch_size > 0 && done % sums_.batch_size == 0) close_batch(total);
      if ((done & (length - 1)) == 0) write(kFirstBlockMark + static_cast<int>(done / length), total);
      if (done == length * sums_.blocks) {
        for (int i = 1; 2 * i <= sums_.blocks; ++i) write(kFirstBlockMark + i, read(kFirstBlockMark + 2 * i));
        length *= 2;
      }
    }
    write(kTotalMark, total);
  }

 private:
  struct Pair {
    Real sum, squares;
  };

  [[nodiscard]] MYRIAD_INLINE Pair read(int mark) const {
    const double* at = sums_.mark(mark, variable_, chain_);
    return {Real::read(at), Real::read(at + sums_.stride)};
  }

  MYRIAD_INLINE void write(int mark, const Pair& pair) const {
    double* at = sums_.mark(mark, variable_, chain_);
    pair.sum.write(at);
    pair.squares.write(at + sums_.stride);
  }

  [[nodiscard]] MYRIAD_INLINE int64_t next_mark(int64_t done, int64_t length) const {
    int64_t next = (done | (length - 1)) + 1;
    if (done < sums_.first_half_end) next = least(next, sums_.first_half_end);
    if (done < sums_.second_half_start) next = least(next, sums_.second_half_start);
    return sums_.batch_size > 0 ? least(next, round_up(done + 1, sums_.batch_size)) : next;
  }

  MYRIAD_INLINE void close_batch(const Pair& total) const {
    const Real mean = (total.sum - read(kBatchStart).sum) / sums_.batch_size;
    const Pair means = read(kBatchMeans);
    write(kBatchMeans, {means.sum + mean, means.squares + mean * mean});
    write(kBatchStart, total);
  }

  const Accumulators& sums_;
  int variable_;
  int64_t chain_;
};

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
