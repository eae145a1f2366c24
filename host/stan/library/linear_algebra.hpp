// Sums, products, factors and solutions of Values. Sizes are the caller's to check. A matrix that has no such factor
// or solution gives NaNs or infinities.
#pragma once

#include "host/stan/values/value.hpp"
#include "myriad/model/vectors.hpp"

namespace myriad::detail::stan {

Number sum_of(std::span<const Number> terms);
Number dot(std::span<const Number> a, std::span<const Number> b);
/// Minus infinity for no terms.
Number log_sum_exp_of(std::span<const Number> terms);
Numbers softmax_of(std::span<const Number> terms);

MatrixOf<Number> to_matrix_of(const Value& matrix);
VectorOf<Number> to_vector_of(std::span<const Number> numbers);
Value to_value(const MatrixOf<Number>& matrix);
Value to_value(const VectorOf<Number>& vector);

inline std::span<const Number> row_of(const Value& matrix, int row) {
  return matrix.numbers().subspan(static_cast<size_t>(row) * matrix.columns(), matrix.columns());
}

Value identity_of(int side);
Numbers diagonal_of(const Value& matrix);
/// A vector stays as it is.
Value transposed(const Value& matrix);
/// Either may be a vector: `a` is then a row and `b` a column, and the result lacks that axis.
Value multiply_matrices(const Value& a, const Value& b);
/// A B', where that is known to be symmetric. Each pair of its entries is one number.
Value symmetric_product(const Value& a, const Value& b);

/// The lower factor, from the lower triangle.
Value cholesky_factor(const Value& symmetric);

// In these, `b` is a vector or a matrix, and only the lower triangle of `lower` is read.
/// Of L x = b.
Value solve_lower(const Value& lower, const Value& b);
/// Of L' x = b.
Value solve_lower_transposed(const Value& lower, const Value& b);
/// Of A x = b, by elimination with partial pivoting.
Value solve(const Value& a, const Value& b);

Number determinant_of(const Value& square);
Number log_abs_determinant(const Value& square);

}  // namespace myriad::detail::stan
