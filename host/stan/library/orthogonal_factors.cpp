#include "host/stan/library/orthogonal_factors.hpp"

#include <map>

#include "host/base/cancellation.hpp"
#include "host/stan/library/linear_algebra.hpp"
#include "host/stan/library/row_operations.hpp"
#include "host/tracing/while_loop.hpp"

namespace myriad::detail::stan {
namespace {

/// `columns` holds A', and ends as R' with the reflections' vectors in its other triangle. `basis` holds the first
/// rows of an identity, and ends as Q'.
template <class T>
void reflect_to_triangle(std::vector<T>& columns, std::vector<T>& basis, int length) {
  using std::sqrt;
  const int steps = std::min(length, static_cast<int>(columns.size()) / length);
  std::vector<T> weights(steps);
  // By I - weight v v', where v is 1 at place k and then the rest of column k.
  const auto reflect = [&](int k, std::vector<T>& lines, int first) {
    stop_if_asked();
    if (is_constant_zero(weights[k])) return;
    const T* const tail = columns.data() + k * length + k + 1;
    for (int at = first * length + k; at < std::ssize(lines); at += length) {
      T* const line = lines.data() + at;
      const T part = weights[k] * (*line + inner_product_of(tail, line + 1, length - k - 1));
      *line -= part;
      subtract_multiple(line + 1, part, tail, length - k - 1);
    }
  };
  for (int k = 0; k < steps; ++k) {
    T* const head = columns.data() + k * length + k;
    const T rest = inner_product_of(head + 1, head + 1, length - k - 1);
    if (is_constant_zero(rest)) continue;
    const T norm = sqrt(*head * *head + rest);
    const T pivot = myriad::select(*head < 0, norm, -norm);
    weights[k] = myriad::select(norm == 0, 0, (pivot - *head) / pivot);
    const T shrink = myriad::select(norm == 0, 0, 1 / (*head - pivot));
    for (int i = 1; i < length - k; ++i) head[i] *= shrink;
    *head = pivot;
    reflect(k, columns, k + 1);
  }
  for (int k = steps - 1; k >= 0; --k) reflect(k, basis, k);
}

// The matrix is scaled so that its entries' magnitudes add up to 1. The squares of these bounds are still numbers in
// single precision. Entries off the diagonal mix only with each other, so rounding does not hold them up.
constexpr double kNegligibleEntry = 1e-18, kNegligibleSquares = 1e-34;
/// About 10 are needed.
constexpr int kMostJacobiSweeps = 100;

template <class T>
struct PlaneRotation {
  T cosine, sine;

  void apply(T* a, T* b, int count, int stride) const {
    for (int i = 0; i < count * stride; i += stride) {
      const T first = a[i];
      a[i] = cosine * first - sine * b[i];
      b[i] = sine * first + cosine * b[i];
    }
  }
};

/// Clears the entries (p, q) and (q, p) (Golub and Van Loan, Matrix Computations, 8.5 and 8.6). The state is the
/// matrix, the right factor and, unless it is symmetric, the left one.
template <class T>
void clear_by_rotation(T* state, int side, bool symmetric, int p, int q) {
  using std::abs, std::sqrt;
  T* const row_p = state + p * side;
  T* const row_q = state + q * side;
  T block[] = {row_p[p], row_p[q], row_q[p], row_q[q]};
  PlaneRotation<T> first{1, 0};  // makes the block symmetric
  if (!symmetric) {
    const T trace = block[0] + block[3];
    const T skew = myriad::select(trace < 0, block[2] - block[1], block[1] - block[2]);
    const T length = sqrt(trace * trace + skew * skew);
    const auto turns = abs(skew) > kNegligibleEntry;
    first = {myriad::select(turns, abs(trace) / length, 1), myriad::select(turns, skew / length, 0)};
    first.apply(block, block + 2, 2, 1);
  }
  const T& off = block[2];
  const T half_gap = 0.5 * (block[3] - block[0]);
  const T radius = sqrt(half_gap * half_gap + off * off);
  const T tangent =
      myriad::select(abs(off) > kNegligibleEntry, off / (half_gap + myriad::select(half_gap < 0, -radius, radius)), 0);
  const T cosine = 1 / sqrt(1 + tangent * tangent);
  const PlaneRotation<T> right{cosine, tangent * cosine};
  const PlaneRotation<T> left{right.cosine * first.cosine - right.sine * first.sine,
                              right.sine * first.cosine + right.cosine * first.sine};
  left.apply(row_p, row_q, side, 1);
  right.apply(state + p, state + q, side, side);
  right.apply(row_p + side * side, row_q + side * side, side, 1);
  if (!symmetric) left.apply(row_p + 2 * side * side, row_q + 2 * side * side, side, 1);
  row_p[p] = block[0] - tangent * off;
  row_q[q] = block[3] + tangent * off;
  row_p[q] = row_q[p] = 0;
}

template <class T>
T squares_off_diagonal(const T* matrix, int side) {
  T total = 0;
  for (int i = 0; i < side * side; ++i) {
    if (i % (side + 1) != 0) total += matrix[i] * matrix[i];
  }
  return total;
}

/// One round of a tournament: the places meet in pairs and then move on by one, so that the same small step serves for
/// every round (Brent and Luk 1985). The state follows the number of rounds that are left.
Numbers jacobi_round(std::span<const Number> given, int side, bool symmetric) {
  Numbers state(given.begin() + 1, given.end());
  const int ring = side % 2 == 1 ? side : side - 1;
  for (int p = 1; 2 * p < ring; ++p) clear_by_rotation(state.data(), side, symmetric, p, ring - p);
  if (ring < side) clear_by_rotation(state.data(), side, symmetric, 0, ring);
  const auto source = [&](int place) { return place < ring ? (place + 1) % ring : place; };
  const auto order = [&](int place) { return std::pair(std::min(place, ring - place), place); };
  Numbers next(given.size());
  for (int at = 0; at < std::ssize(state); ++at) {
    const int part = at / (side * side);
    int row = source(at / side % side);
    int column = part == 0 ? source(at % side) : at % side;
    if (part == 0 && symmetric && order(row) < order(column)) std::swap(row, column);
    next[at + 1] = state[(part * side + row) * side + column];
  }
  next[0] = Number::choose(squares_off_diagonal(&next[1], side) > kNegligibleSquares, given[0] - 1, 0);
  return next;
}

Value rotated_until_diagonal(const Value& start, int side, bool symmetric) {
  if (side == 1) return start;
  if (start.is_constant()) {
    std::vector<double> state = plain_entries(start);
    for (int sweep = 0; sweep < kMostJacobiSweeps && squares_off_diagonal(state.data(), side) > kNegligibleSquares;
         ++sweep) {
      for (int p = 0; p < side; ++p) {
        stop_if_asked();
        for (int q = 0; q < p; ++q) clear_by_rotation(state.data(), side, symmetric, q, p);
      }
    }
    return of_plain_entries(start.sizes(), state);
  }
  // With the same body, two calls on one matrix are one node.
  thread_local std::map<std::pair<int, bool>, WhileLoop> loops;
  const auto step = [&](std::span<const Number> given) { return jacobi_round(given, side, symmetric); };
  Numbers state = copied_entries(start);
  state.insert(state.begin(), kMostJacobiSweeps * side);
  state = loops.try_emplace({side, symmetric}, start.count() + 1, step).first->second.run(state);
  return {start.sizes(), {state.begin() + 1, state.end()}};
}

}  // namespace

QrFactors qr_factors(const Value& matrix, int width) {
  const int rows = matrix.rows();
  const int columns = matrix.columns();
  Value turned = transposed(matrix);
  Numbers basis(count_of(Sizes{width, rows}));
  for (int i = 0; i < width; ++i) basis[i * rows + i] = 1;
  if (matrix.count() > 0 && matrix.is_constant()) {
    std::vector<double> lines = plain_entries(turned);
    std::vector<double> plain_basis = plain_entries(Value::list(std::move(basis)));
    reflect_to_triangle(lines, plain_basis, rows);
    turned = of_plain_entries(turned.sizes(), lines);
    basis.assign(plain_basis.begin(), plain_basis.end());
  } else if (matrix.count() > 0) {
    Numbers lines = copied_entries(turned);
    reflect_to_triangle(lines, basis, rows);
    turned = Value(turned.sizes(), std::move(lines));
  }
  Numbers triangle(count_of(Sizes{width, columns}));
  for (int i = 0; i < std::min(rows, columns); ++i) {
    const Number sign = Number::choose(turned(i, i) < 0, -1, 1);
    for (int j = i; j < columns; ++j) triangle[i * columns + j] = sign * turned(j, i);
    for (int j = 0; j < rows; ++j) basis[i * rows + j] *= sign;
  }
  return {transposed({{width, rows}, std::move(basis)}), {{width, columns}, std::move(triangle)}};
}

DiagonalForm diagonal_form(const Value& square, bool symmetric) {
  const int side = square.rows();
  Number total = 0;
  for (const Number& entry : square.numbers()) total += abs(entry);
  const Number scale = Number::choose(total == 0, 1, total).frozen();
  Numbers scaled(square.count());
  for (int i = 0; i < side; ++i) {
    for (int j = 0; j < side; ++j) scaled[i * side + j] = (symmetric && j > i ? square(j, i) : square(i, j)) / scale;
  }
  std::vector<Value> parts(symmetric ? 2 : 3, identity_of(side));
  parts[0] = Value(square.sizes(), std::move(scaled));
  const Value state = rotated_until_diagonal(Value::stack(parts), side, symmetric);

  const TracedMask succeeded =
      scale < kInfinity && squares_off_diagonal(state.numbers().data(), side) <= kNegligibleSquares;
  const auto part = [&](int index, const Number& factor) {
    const Number checked = Number::choose(succeeded, factor, kNotANumber);
    return state.element(index).map([&](const Number& entry) { return (entry * checked).frozen(); });
  };
  return {part(symmetric ? 1 : 2, 1), diagonal_of(part(0, scale)), part(1, 1)};
}

}  // namespace myriad::detail::stan
