#include "host/stan/library/container_calls.hpp"

#include <fmt/format.h>

#include "host/stan/library/linear_algebra.hpp"

namespace myriad::detail::stan {

void add_container_table(Library& library, std::span<const ContainerFunction> table) {
  for (const ContainerFunction& row : table) library.add(row.name, row.signatures, row.run, row.rule);
}

void check_sizes_match(const Call& call, const char* what, int a, int b) {
  if (a != b) call.fail_sizes(fmt::format("{} must match, but are {} and {}", what, a, b));
}

void check_same_shape(const Call& call, const Value& a, const Value& b) {
  if (a.sizes() == b.sizes()) return;
  call.fail_sizes(
      fmt::format("the sizes must match, but are {} and {}", describe_sizes(a.sizes()), describe_sizes(b.sizes())));
}

void check_product_fits(const Call& call, const Value& a, const Value& b) {
  check_sizes_match(call, "the columns on the left and the rows on the right", a.sizes().back(), b.rows());
}

void check_square_matrix(const Call& call, const Value& matrix) {
  if (matrix.rows() != matrix.columns())
    call.fail_sizes("the matrix must be square, but is " + describe_sizes(matrix.sizes()));
}

void check_symmetric_matrix(const Call& call, const Value& matrix) {
  constexpr double kTolerance = 1e-8;  // Stan's
  // Chains may run in single precision, whose rounding alone would exceed that.
  constexpr double kShareOfDiagonal = 1e-5;
  check_square_matrix(call, matrix);
  Number breaches = 0;
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < i; ++j) {
      const Number gap = abs(matrix(i, j) - matrix(j, i));
      if (!gap.is_constant()) {
        breaches += (!(gap <= kTolerance + kShareOfDiagonal * (abs(matrix(i, i)) + abs(matrix(j, j))))).truth;
      } else if (!(gap.offset <= kTolerance)) {
        throw Rejection(fmt::format("{0}: the matrix must be symmetric, but [{1}, {2}] and [{2}, {1}] differ by {3}",
                                    call.name, j + 1, i + 1, gap.offset));
      }
    }
  }
  call.require(breaches == 0, [] { return "the matrix must be symmetric"; });
}

void check_has_elements(const Call& call, const Value& container) {
  if (container.count() == 0) throw Rejection(call.name + ": the argument must have at least one element");
}

void check_has_no_nan(const Call& call, const Value& container) {
  Number total = 0;
  for (const Number& number : container.numbers()) total += abs(number);
  call.require(total >= 0, [] { return "no element may be NaN"; });
}

void check_constants_finite(const Call& call, const Value& container) {
  for (const Number& number : container.numbers()) {
    if (number.is_constant() && !std::isfinite(number.offset))
      throw Rejection(fmt::format("{}: its numbers must be finite, but one is {}", call.name, number.offset));
  }
}

Value checked_cholesky_factor(const Call& call, const Value& matrix) {
  check_symmetric_matrix(call, matrix);
  Value lower = cholesky_factor(matrix);
  if (lower.count() == 0) return lower;
  // A pivot below 0 gives a NaN, and so does one of 0 in any later row.
  const Numbers diagonal = diagonal_of(lower);
  call.require(sum_of(diagonal) > 0 && diagonal.back() > 0, [] { return "the matrix must be positive definite"; });
  return lower;
}

}  // namespace myriad::detail::stan
