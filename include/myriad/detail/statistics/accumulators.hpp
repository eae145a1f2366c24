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

/// The sums of one variable for one pack of chains. They stay in registers from `open` to `close`.
class PackSums {
 public:
  using Real = Lanes<double>;

  MYRIAD_INLINE void open(const Accumulators& sums, int variable, int64_t chain, int64_t first_draw) {
    sums_ = &sums;
    variable_ = variable;
    chain_ = chain;
    shift_ = Real::read(shift());
    total_ = read(kTotalMark);
    done_ = first_draw;
    length_ = spacing_after(first_draw, sums.block_length, sums.blocks);
    next_mark_ = find_next_mark();
  }

  MYRIAD_INLINE void add(const Real& value) {
    if (done_ == 0) (shift_ = value).write(shift());
    const Real deviation = value - shift_;
    total_.sum += deviation;
    total_.squares += square_alone(deviation);
    if (++done_ == next_mark_) leave_marks();
  }

  MYRIAD_INLINE void close() const { write(kTotalMark, total_); }

 private:
  struct Pair {
    Real sum, squares;
  };

  /// Never fused with an addition, so that every kernel that sums gives the same bits.
  MYRIAD_INLINE static Real square_alone(const Real& x) {
#if defined(__CUDA_ARCH__)
    return __dmul_rn(x.part[0], x.part[0]);
#else
    return x * x;
#endif
  }

  [[nodiscard]] MYRIAD_INLINE Pair read(int mark) const {
    const double* at = sums_->mark(mark, variable_, chain_);
    return {Real::read(at), Real::read(at + sums_->stride)};
  }

  MYRIAD_INLINE void write(int mark, const Pair& pair) const {
    double* at = sums_->mark(mark, variable_, chain_);
    pair.sum.write(at);
    pair.squares.write(at + sums_->stride);
  }

  [[nodiscard]] MYRIAD_INLINE double* shift() const { return sums_->shifts + variable_ * sums_->stride + chain_; }

  [[nodiscard]] MYRIAD_INLINE int64_t find_next_mark() const {
    int64_t next = (done_ | (length_ - 1)) + 1;
    if (done_ < sums_->first_half_end) next = least(next, sums_->first_half_end);
    if (done_ < sums_->second_half_start) next = least(next, sums_->second_half_start);
    return sums_->batch_size > 0 ? least(next, round_up(done_ + 1, sums_->batch_size)) : next;
  }

  MYRIAD_INLINE void leave_marks() {
    if (done_ == sums_->first_half_end) write(kFirstHalfEnd, total_);
    if (done_ == sums_->second_half_start) write(kSecondHalfStart, total_);
    if (sums_->batch_size > 0 && done_ % sums_->batch_size == 0) close_batch(total_);
    if ((done_ & (length_ - 1)) == 0) write(kFirstBlockMark + static_cast<int>(done_ / length_), total_);
    if (done_ == length_ * sums_->blocks) {
      MYRIAD_NO_UNROLL
      for (int i = 1; 2 * i <= sums_->blocks; ++i) write(kFirstBlockMark + i, read(kFirstBlockMark + 2 * i));
      length_ *= 2;
    }
    next_mark_ = find_next_mark();
  }

  MYRIAD_INLINE void close_batch(const Pair& total) const {
    const Real mean = (total.sum - read(kBatchStart).sum) / sums_->batch_size;
    const Pair means = read(kBatchMeans);
    write(kBatchMeans, {means.sum + mean, means.squares + square_alone(mean)});
    write(kBatchStart, total);
  }

  Real shift_;
  Pair total_;
  const Accumulators* sums_;
  int64_t chain_, done_, length_, next_mark_;
  int variable_;
};

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
