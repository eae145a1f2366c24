// Matrix division, inverses and determinants.
#include "host/stan/library/container_calls.hpp"
#include "host/stan/library/linear_algebra.hpp"

namespace myriad::detail::stan {
namespace {

/// The rows of the right-hand side.
const Value& left_dividend(const Call& call) {
  check_square_matrix(call, call[0]);
  check_sizes_match(call, "the divisor's side and the rows of what it divides", call[0].rows(), call[1].rows());
  return call[1];
}

/// Transposed, since x A = b is A' x' = b'.
Value right_dividend(const Call& call) {
  check_square_matrix(call, call[1]);
  check_sizes_match(call, "the divisor's side and the columns of what it divides", call[1].rows(),
                    call[0].sizes().back());
  return transposed(call[0]);
}

Value solve_positive_definite(const Call& call, const Value& a, const Value& b) {
  const Value lower = checked_cholesky_factor(call, a);
  return solve_lower_transposed(lower, solve_lower(lower, b));
}

const Value& square_argument(const Call& call) {
  check_square_matrix(call, call[0]);
  return call[0];
}

/// Of L L'.
Value inverse_from_factor(const Value& lower) {
  const Value half = transposed(solve_lower(lower, identity_of(lower.rows())));
  return symmetric_product(half, half);
}

Value run_chol2inv(const Call& call) {
  const Value& lower = square_argument(call);
  Number above = 0;
  for (int i = 0; i < lower.rows(); ++i) {
    for (int j = 0; j < i; ++j) above += abs(lower(j, i));
  }
  call.require(above == 0, [] { return "the matrix must be lower triangular"; });
  return inverse_from_factor(lower);
}

Value run_log_determinant_spd(const Call& call) {
  check_symmetric_matrix(call, call[0]);
  Number total = 0;
  for (const Number& pivot : diagonal_of(cholesky_factor(call[0]))) total += log(pivot);
  return 2 * total;
}

constexpr const char* kLeftDivision = "vector(matrix, vector); matrix(matrix, matrix)";
constexpr const char* kRightDivision = "#1(row_vector|matrix, matrix)";

constexpr ContainerFunction kSolutionTable[] = {
    {"mdivide_left", kLeftDivision, [](const Call& call) { return solve(call[0], left_dividend(call)); }},
    {"mdivide_left_tri_low", kLeftDivision, [](const Call& call) { return solve_lower(call[0], left_dividend(call)); }},
    {"mdivide_left_spd", kLeftDivision,
     [](const Call& call) { return solve_positive_definite(call, call[0], left_dividend(call)); }},
    {"mdivide_right", kRightDivision,
     [](const Call& call) { return transposed(solve(transposed(call[1]), right_dividend(call))); }},
    {"mdivide_right_tri_low", kRightDivision,
     [](const Call& call) { return transposed(solve_lower_transposed(call[1], right_dividend(call))); }},
    {"mdivide_right_spd", kRightDivision,
     [](const Call& call) { return transposed(solve_positive_definite(call, call[1], right_dividend(call))); }},
    {"inverse", "matrix(matrix)",
     [](const Call& call) { return solve(call[0], identity_of(square_argument(call).rows())); }},
    {"inverse_spd", "matrix(matrix)",
     [](const Call& call) { return inverse_from_factor(checked_cholesky_factor(call, call[0])); }},
    {"chol2inv", "matrix(matrix)", run_chol2inv},
    {"cholesky_decompose", "matrix(matrix)", [](const Call& call) { return checked_cholesky_factor(call, call[0]); }},
    {"determinant", "real(matrix)", [](const Call& call) -> Value { return determinant_of(square_argument(call)); }},
    {"log_determinant", "real(matrix)",
     [](const Call& call) -> Value { return log_abs_determinant(square_argument(call)); }},
    {"log_determinant_spd", "real(matrix)", run_log_determinant_spd},
};

}  // namespace

void add_matrix_solutions(Library& library) { add_container_table(library, kSolutionTable); }

}  // namespace myriad::detail::stan
