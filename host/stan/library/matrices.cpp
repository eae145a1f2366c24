// Products of matrices beyond the operator's: scalings, quadratic forms and traces.
#include "host/stan/library/container_calls.hpp"
#include "host/stan/library/linear_algebra.hpp"
#include "host/stan/library/row_operations.hpp"

namespace myriad::detail::stan {
namespace {

Value with_lines_scaled(const Call& call, const Value& matrix, const Value& scales, bool rows) {
  check_sizes_match(call,
                    rows ? "the vector's size and the matrix's rows" : "the vector's size and the matrix's columns",
                    scales.count(), rows ? matrix.rows() : matrix.columns());
  Numbers entries(matrix.count());
  for (int i = 0; i < matrix.count(); ++i)
    entries[i] = matrix[i] * scales[rows ? i / matrix.columns() : i % matrix.columns()];
  return {matrix.sizes(), std::move(entries)};
}

Value run_quad_form_diag(const Call& call) {
  const Value& matrix = call[0];
  const Value& scales = call[1];
  check_square_matrix(call, matrix);
  const int side = matrix.rows();
  check_sizes_match(call, "the matrix's side and the vector's size", side, scales.count());
  // In this order, what is symmetric stays exactly so.
  Numbers entries(matrix.count());
  for (int i = 0; i < matrix.count(); ++i) entries[i] = matrix[i] * (scales[i / side] * scales[i % side]);
  return {matrix.sizes(), std::move(entries)};
}

Value run_add_diag(const Call& call) {
  const int columns = call[0].columns();
  const int length = std::min(call[0].rows(), columns);
  if (!call[1].is_scalar())
    check_sizes_match(call, "the sizes of the diagonal and the vector", length, call[1].count());
  Numbers entries = copied_entries(call[0]);
  for (int i = 0; i < length; ++i) entries[i * columns + i] += call[1][i];
  return {call[0].sizes(), std::move(entries)};
}

Value run_symmetrize(const Call& call) {
  check_square_matrix(call, call[0]);
  const int side = call[0].rows();
  Numbers entries = copied_entries(call[0]);
  for (int i = 0; i < side; ++i) {
    for (int j = 0; j < i; ++j) entries[j * side + i] = entries[i * side + j];
  }
  return {call[0].sizes(), std::move(entries)};
}

Value run_lower_times_transpose(const Call& call) {
  const int columns = call[0].columns();
  Numbers entries(call[0].count());
  for (int i = 0; i < call[0].count(); ++i) entries[i] = i % columns <= i / columns ? call[0][i] : 0;
  const Value lower(call[0].sizes(), std::move(entries));
  return symmetric_product(lower, lower);
}

Value run_crossprod(const Call& call) {
  const Value turned = transposed(call[0]);
  return symmetric_product(turned, turned);
}

/// A B, for the form B' A B.
Value half_of_quadratic_form(const Call& call, const Value& a, const Value& b) {
  check_square_matrix(call, a);
  check_product_fits(call, a, b);
  return multiply_matrices(a, b);
}

bool is_exactly_symmetric(const Value& square) {
  for (int i = 0; i < square.rows(); ++i) {
    for (int j = 0; j < i; ++j) {
      const Number& a = square(i, j);
      const Number& b = square(j, i);
      if (a.node != b.node || a.open_length != b.open_length || a.scale != b.scale || a.offset != b.offset)
        return false;
    }
  }
  return true;
}

Value quadratic_form_of(const Call& call, bool symmetric) {
  const Value half = half_of_quadratic_form(call, call[0], call[1]);
  if (call.result.base == Base::kMatrix && (symmetric || is_exactly_symmetric(call[0])))
    return symmetric_product(transposed(call[1]), transposed(half));
  return multiply_matrices(transposed(call[1]), half);
}

Value run_quad_form_sym(const Call& call) {
  check_symmetric_matrix(call, call[0]);
  return quadratic_form_of(call, true);
}

Value run_trace_quad_form(const Call& call) {
  return dot(call[1].numbers(), half_of_quadratic_form(call, call[0], call[1]).numbers());
}

/// The trace of D B' A B is that of B' (A B D).
Value run_trace_gen_quad_form(const Call& call) {
  check_square_matrix(call, call[0]);
  check_product_fits(call, call[2], call[0]);
  return dot(call[2].numbers(), multiply_matrices(half_of_quadratic_form(call, call[1], call[2]), call[0]).numbers());
}

Value run_trace_dot(const Call& call) {
  check_product_fits(call, call[0], call[1]);
  check_sizes_match(call, "the rows on the left and the columns on the right", call[0].rows(), call[1].columns());
  return dot(call[0].numbers(), transposed(call[1]).numbers());
}

constexpr ContainerFunction kMatrixProductTable[] = {
    {"diag_pre_multiply", "matrix(vector|row_vector, matrix)",
     [](const Call& call) { return with_lines_scaled(call, call[1], call[0], true); }},
    {"diag_post_multiply", "matrix(matrix, vector|row_vector)",
     [](const Call& call) { return with_lines_scaled(call, call[0], call[1], false); }},
    {"add_diag", "matrix(matrix, real|vector|row_vector)", run_add_diag},
    {"symmetrize_from_lower_tri", "matrix(matrix)", run_symmetrize},
    {"multiply_lower_tri_self_transpose", "matrix(matrix)", run_lower_times_transpose},
    {"crossprod", "matrix(matrix)", run_crossprod},
    {"tcrossprod", "matrix(matrix)", [](const Call& call) { return symmetric_product(call[0], call[0]); }},
    {"quad_form", "real(matrix, vector); matrix(matrix, matrix)",
     [](const Call& call) { return quadratic_form_of(call, false); }},
    {"quad_form_sym", "real(matrix, vector); matrix(matrix, matrix)", run_quad_form_sym},
    {"quad_form_diag", "matrix(matrix, vector|row_vector)", run_quad_form_diag},
    {"trace", "real(matrix)", [](const Call& call) -> Value { return sum_of(diagonal_of(call[0])); }},
    {"trace_dot", "real(matrix, matrix)", run_trace_dot},
    {"trace_quad_form", "real(matrix, vector|matrix)", run_trace_quad_form},
    {"trace_gen_quad_form", "real(matrix, matrix, matrix)", run_trace_gen_quad_form},
};

}  // namespace

void add_matrices(Library& library) {
  add_container_table(library, kMatrixProductTable);
  for (const auto add : {add_matrix_solutions, add_matrix_exponentials, add_decompositions, add_sparse_matrices,
                         add_covariance_functions})
    add(library);
}

}  // namespace myriad::detail::stan
