#include "host/stan/library/linear_algebra.hpp"

#include <algorithm>

#include "host/base/cancellation.hpp"
#include "host/stan/library/row_operations.hpp"
#include "myriad/model/linear_algebra.hpp"

namespace myriad::detail::stan {
namespace {

template <class T>
void fill_row_products(const T* a, const T* b, int rows, int columns, int inner, bool symmetric, Number* product) {
  for (int i = 0; i < rows; ++i) {
    stop_if_asked();
    for (int j = 0; j < (symmetric ? i + 1 : columns); ++j)
      product[i * columns + j] = inner_product_of(a + i * inner, b + j * inner, inner);
  }
}

/// A B', where a vector is one row.
Numbers row_products(const Value& a, const Value& b, bool symmetric) {
  const int rows = a.sizes().size() == 2 ? a.rows() : 1;
  const int columns = b.sizes().size() == 2 ? b.rows() : 1;
  const int inner = a.sizes().back();
  Numbers product(count_of(Sizes{rows, columns}));
  const bool a_varies = !a.is_constant();
  const bool b_varies = !b.is_constant();
  if (!a_varies && !b_varies) {
    fill_row_products(plain_entries(a).data(), plain_entries(b).data(), rows, columns, inner, symmetric,
                      product.data());
  } else if (a_varies && b_varies && std::min({rows, columns, inner}) >= kLeastSideOfOneNode) {
    product = Number::unpack(Operation::kProduct, inner, {{Number::pack(a.numbers())}, {Number::pack(b.numbers())}},
                             product.size());
  } else {
    fill_row_products(a.numbers().data(), b.numbers().data(), rows, columns, inner, symmetric, product.data());
  }
  for (int i = 0; symmetric && i < rows; ++i) {
    for (int j = 0; j < i; ++j) product[j * columns + i] = product[i * columns + j];
  }
  return product;
}

/// Each row of `sides` is a right-hand side, and becomes its solution.
template <class T>
void substitute_forward(const T* lower, int side, std::vector<T>& sides) {
  for (T* x = sides.data(); x != sides.data() + sides.size(); x += side) {
    stop_if_asked();
    for (int i = 0; i < side; ++i) x[i] = (x[i] - inner_product_of(lower + i * side, x, i)) / lower[i * side + i];
  }
}

Value with_rows_reversed(const Value& value) {
  if (value.count() == 0) return value;
  const int width = value.count() / value.rows();
  Numbers numbers;
  numbers.reserve(value.count());
  for (int i = value.rows() - 1; i >= 0; --i)
    numbers.insert(numbers.end(), &value[i * width], &value[i * width] + width);
  return {value.sizes(), std::move(numbers)};
}

/// With the unknowns and the equations in reverse order, the triangle is a lower one.
Value solve_upper(const Value& upper, const Value& b) {
  const Value lower(upper.sizes(), {upper.numbers().rbegin(), upper.numbers().rend()});
  return with_rows_reversed(solve_lower(lower, with_rows_reversed(b)));
}

struct RowSwap {
  int pivot, other;
  TracedMask happens;
};

/// U is the upper triangle of `factors`. Below it are each step's multipliers, which later swaps leave in place.
struct Elimination {
  Value factors;
  std::vector<RowSwap> swaps;
};

template <class T>
std::vector<RowSwap> eliminate_in_place(T* a, int side) {
  std::vector<RowSwap> swaps;
  for (int k = 0; k < side; ++k) {
    stop_if_asked();
    T* const pivot = a + k * side + k;
    for (int i = k + 1; i < side; ++i) {
      const Number rival = a[i * side + k];
      if (is_constant_zero(rival)) continue;
      const TracedMask larger = abs(rival) > abs(Number(*pivot));
      if (!larger.may_hold()) continue;
      swap_rows_if(larger, pivot, a + i * side + k, side - k);
      swaps.push_back({k, i, larger});
    }
    // A column of zeros needs no elimination, and leaves a determinant of 0.
    const T divisor = myriad::select(*pivot == 0, 1, *pivot);
    for (int i = k + 1; i < side; ++i) {
      T* const row = a + i * side + k;
      *row /= divisor;
      subtract_multiple(row + 1, *row, pivot + 1, side - k - 1);
    }
  }
  return swaps;
}

Elimination eliminate_rows(const Value& square) {
  if (square.is_constant()) {
    std::vector<double> entries = plain_entries(square);
    std::vector<RowSwap> swaps = eliminate_in_place(entries.data(), square.rows());
    return {of_plain_entries(square.sizes(), entries), std::move(swaps)};
  }
  Numbers entries = copied_entries(square);
  std::vector<RowSwap> swaps = eliminate_in_place(entries.data(), square.rows());
  return {{square.sizes(), std::move(entries)}, std::move(swaps)};
}

template <class T>
void repeat_elimination(const T* factors, const std::vector<RowSwap>& swaps, int side, T* b, int width) {
  auto swap = swaps.begin();
  for (int k = 0; k < side; ++k) {
    stop_if_asked();
    for (; swap != swaps.end() && swap->pivot == k; ++swap)
      swap_rows_if(swap->happens, b + k * width, b + swap->other * width, width);
    for (int i = k + 1; i < side; ++i) subtract_multiple(b + i * width, factors[i * side + k], b + k * width, width);
  }
}

/// The largest term, without slopes; 0 if that is infinite.
Number level_of_terms(std::span<const Number> terms) {
  Number highest = terms[0];
  for (const Number& term : terms.subspan(1)) highest = Number::choose(term > highest, term, highest);
  return Number::choose(abs(highest) == kInfinity, 0, highest).frozen();
}

Numbers exponentials_below(std::span<const Number> terms, const Number& level) {
  Numbers powers;
  powers.reserve(terms.size());
  for (const Number& term : terms)
    powers.push_back(term.is_constant() && term.offset == -kInfinity ? Number(0) : exp(term - level));
  return powers;
}

}  // namespace

Number sum_of(std::span<const Number> terms) {
  Number total = 0;
  for (const Number& term : terms) total += term;
  return total;
}

Number dot(std::span<const Number> a, std::span<const Number> b) {
  return inner_product_of(a.data(), b.data(), static_cast<int>(a.size()));
}

Number log_sum_exp_of(std::span<const Number> terms) {
  Numbers kept;
  for (const Number& term : terms) {
    if (!term.is_constant() || term.offset != -kInfinity) kept.push_back(term);
  }
  if (kept.empty()) return -kInfinity;
  if (kept.size() == 1) return kept[0];
  if (kept.size() == 2 && !(kept[0].is_constant() && kept[1].is_constant()))
    return Number::whole(Operation::kLogSumExp, kept[0], kept[1]);
  const Number level = level_of_terms(kept);
  return level + log(sum_of(exponentials_below(kept, level)));
}

Numbers softmax_of(std::span<const Number> terms) {
  if (terms.empty()) return {};
  Numbers shares = exponentials_below(terms, level_of_terms(terms));
  const Number total = sum_of(shares);
  for (Number& share : shares) share /= total;
  return shares;
}

MatrixOf<Number> to_matrix_of(const Value& matrix) {
  MatrixOf<Number> result(matrix.rows(), matrix.columns());
  for (int i = 0; i < matrix.count(); ++i) result.elements()[i] = matrix[i];
  return result;
}

VectorOf<Number> to_vector_of(std::span<const Number> numbers) {
  VectorOf<Number> result(static_cast<int>(numbers.size()));
  for (int i = 0; i < result.size(); ++i) result[i] = numbers[i];
  return result;
}

Value to_value(const MatrixOf<Number>& matrix) {
  return {{matrix.rows(), matrix.columns()}, {matrix.elements().begin(), matrix.elements().end()}};
}

Value to_value(const VectorOf<Number>& vector) { return Value::list({vector.begin(), vector.end()}); }

Value identity_of(int side) {
  Numbers entries(count_of(Sizes{side, side}));
  for (int i = 0; i < side; ++i) entries[i * side + i] = 1;
  return {{side, side}, std::move(entries)};
}

Numbers diagonal_of(const Value& matrix) {
  Numbers diagonal(std::min(matrix.rows(), matrix.columns()));
  for (int i = 0; i < std::ssize(diagonal); ++i) diagonal[i] = matrix(i, i);
  return diagonal;
}

Value transposed(const Value& matrix) {
  if (matrix.sizes().size() < 2) return matrix;
  const int rows = matrix.rows();
  const int columns = matrix.columns();
  Numbers turned(matrix.count());
  for (int i = 0; i < matrix.count(); ++i) turned[i % columns * rows + i / columns] = matrix[i];
  return {{columns, rows}, std::move(turned)};
}

Value multiply_matrices(const Value& a, const Value& b) {
  Sizes sizes(a.sizes().begin(), a.sizes().end() - 1);
  if (b.sizes().size() == 2) sizes.push_back(b.columns());
  return {std::move(sizes), row_products(a, transposed(b), false)};
}

Value symmetric_product(const Value& a, const Value& b) { return {{a.rows(), a.rows()}, row_products(a, b, true)}; }

Value cholesky_factor(const Value& symmetric) {
  const int side = symmetric.rows();
  if (!symmetric.is_constant()) return to_value(newer::cholesky_decompose(to_matrix_of(symmetric)));
  std::vector<double> lower(symmetric.count());
  for (int i = 0; i < side; ++i) {
    stop_if_asked();
    double* const row = &lower[i * side];
    for (int j = 0; j <= i; ++j) {
      const double rest = symmetric(i, j).offset - inner_product_of(row, &lower[j * side], j);
      row[j] = j == i ? std::sqrt(rest) : rest / lower[j * side + j];
    }
  }
  return of_plain_entries(symmetric.sizes(), lower);
}

Value solve_lower(const Value& lower, const Value& b) {
  if (b.count() == 0) return b;
  const int side = lower.rows();
  const Value sides = transposed(b);
  const bool triangle_varies = !lower.is_constant();
  if (!triangle_varies && b.is_constant()) {
    std::vector<double> solutions = plain_entries(sides);
    substitute_forward(plain_entries(lower).data(), side, solutions);
    return transposed(of_plain_entries(sides.sizes(), solutions));
  }
  Numbers solutions = copied_entries(sides);
  if (triangle_varies && side >= kLeastSideOfOneNode) {
    const int triangle = pack_rows<Number>(side, side, true, lower);
    for (int first = 0; first < b.count(); first += side) {
      const int right = Number::pack(sides.numbers().subspan(first, side));
      std::ranges::copy(Number::unpack(Operation::kSolve, side, {{triangle}, {right}}, side), &solutions[first]);
    }
  } else {
    substitute_forward(lower.numbers().data(), side, solutions);
  }
  return transposed({sides.sizes(), std::move(solutions)});
}

Value solve_lower_transposed(const Value& lower, const Value& b) { return solve_upper(transposed(lower), b); }

Value solve(const Value& a, const Value& b) {
  if (b.count() == 0) return b;
  const int side = a.rows();
  const auto [factors, swaps] = eliminate_rows(a);
  if (a.is_constant() && b.is_constant()) {
    std::vector<double> right = plain_entries(b);
    repeat_elimination(plain_entries(factors).data(), swaps, side, right.data(), b.count() / side);
    return solve_upper(factors, of_plain_entries(b.sizes(), right));
  }
  Numbers right = copied_entries(b);
  repeat_elimination(factors.numbers().data(), swaps, side, right.data(), b.count() / side);
  return solve_upper(factors, {b.sizes(), std::move(right)});
}

Number determinant_of(const Value& square) {
  const auto [factors, swaps] = eliminate_rows(square);
  Number product = 1;
  for (const RowSwap& swap : swaps) product *= 1 - 2 * swap.happens.truth;
  for (const Number& pivot : diagonal_of(factors)) product *= pivot;
  return product;
}

Number log_abs_determinant(const Value& square) {
  Numbers terms = diagonal_of(eliminate_rows(square).factors);
  for (Number& term : terms) term = log(abs(term));
  return sum_of(terms);
}

}  // namespace myriad::detail::stan
