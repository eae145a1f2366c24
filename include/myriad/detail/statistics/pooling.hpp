// Operations on the chains' state and draws that are the same for every model.
#pragma once

#include <cmath>

#include "myriad/detail/statistics/accumulators.hpp"

namespace myriad::detail {

/// Adds, for every `spacing`-th tile of chains, the sums of products of (1, row 0 - centre 0, row 1 - centre 1, ...).
/// Items are the count, the `size` sums, and then by `order` nothing, the squares, or the lower triangle row by row.
struct Pooling {
  enum class Order : uint8_t { kSums, kSquares, kProducts };

  const double* rows;
  int64_t chains, stride;
  int size;
  Order order;
  const double* centre;   ///< null for 0
  const double* density;  ///< chains count only where this row is at least `floor`; null for all
  double floor;
  int64_t first_tile, spacing, tiles;
  double* sums;  ///< [tile][item]

  [[nodiscard]] MYRIAD_INLINE int64_t items() const {
    const int64_t n = size;
    return 1 + n + (order == Order::kSums ? 0 : (order == Order::kSquares ? n : n * (n + 1) / 2));
  }

  [[nodiscard]] MYRIAD_INLINE int64_t count() const { return tiles * items(); }

  MYRIAD_INLINE void operator()(int64_t index) const {
    int64_t left = index % items() - 1;
    int64_t right = -1;
    if (left >= size) {
      right = left - size;
      // The root may be one too low, never too high.
      left =
          order == Order::kSquares ? right : static_cast<int64_t>(std::sqrt(2.0 * static_cast<double>(right) + 1)) - 1;
      if (order != Order::kSquares) right -= left * (left + 1) / 2;
      while (right > left) right -= ++left;
    }
    const int64_t first = (first_tile + index / items() * spacing) * kChainTile;
    double total = 0;
    for (int64_t chain = first; chain < least<int64_t>(chains, first + kChainTile); ++chain) {
      if (density == nullptr || density[chain] >= floor) total += factor(left, chain) * factor(right, chain);
    }
    sums[index] += total;
  }

 private:
  [[nodiscard]] MYRIAD_INLINE double factor(int64_t row, int64_t chain) const {
    return row < 0 ? 1 : rows[row * stride + chain] - (centre == nullptr ? 0 : centre[row]);
  }
};

struct Filling {
  double* values;
  int64_t size;
  double value;

  [[nodiscard]] MYRIAD_INLINE int64_t count() const { return size; }
  MYRIAD_INLINE void operator()(int64_t index) const { values[index] = value; }
};

/// One comparison of a probability's event. A side is a variable, or if negative, `constant`.
struct Comparison {
  enum Outcome : uint8_t { kLess = 1, kEqual = 2, kGreater = 4 };

  int left, right;
  double constant;
  int outcomes;  ///< those that satisfy it
  int result;    ///< the variable that takes 1 if all its comparisons hold; they are consecutive
};

/// Fills in the indicators of a block of draws.
struct Indication {
  const Comparison* comparisons;
  int size;
  DrawBlock<double> block;
  int64_t draws, chains;

  [[nodiscard]] MYRIAD_INLINE int64_t count() const { return size == 0 ? 0 : draws * chains; }

  MYRIAD_INLINE void operator()(int64_t index) const {
    double* draw = block.values + index / chains * block.draw_stride + index % chains;
    for (int i = 0; i < size; ++i) {
      const Comparison& test = comparisons[i];
      const double left = test.left < 0 ? test.constant : draw[test.left * block.variable_stride];
      const double right = test.right < 0 ? test.constant : draw[test.right * block.variable_stride];
      const int outcome = (left < right ? Comparison::kLess : 0) | (left == right ? Comparison::kEqual : 0) |
                          (left > right ? Comparison::kGreater : 0);
      double& result = draw[test.result * block.variable_stride];
      const bool so_far = i == 0 || comparisons[i - 1].result != test.result || result != 0;
      result = so_far && (outcome & test.outcomes) != 0 ? 1 : 0;
    }
  }
};

}  // namespace myriad::detail
