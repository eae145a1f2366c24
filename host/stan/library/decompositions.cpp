// QR, singular value and symmetric eigendecompositions. What an iteration finds has no slopes; they come from the
// first-order change in it (Giles 2008, An extended collection of matrix derivative results).
#include <limits>

#include "host/stan/library/container_calls.hpp"
#include "host/stan/library/linear_algebra.hpp"
#include "host/stan/library/orthogonal_factors.hpp"
#include "host/stan/library/row_operations.hpp"
#include "host/stan/library/sorting.hpp"
#include "host/summary/linear_algebra.hpp"

namespace myriad::detail::stan {
namespace {

Value matrix_by_entry(int rows, int columns, const std::function<Number(int, int)>& entry) {
  Numbers entries(count_of(Sizes{rows, columns}));
  for (int i = 0; i < std::ssize(entries); ++i) entries[i] = entry(i / columns, i % columns);
  return {{rows, columns}, std::move(entries)};
}

Value frozen_entries(const Value& value) {
  return value.map([](const Number& number) { return number.frozen(); });
}

/// The numbers of `value`, with the slopes of those of `change`, which themselves are never computed.
Value with_slopes_of(const Value& value, const Value& change) {
  int next = 0;
  return value.map([&](const Number& number) { return number.with_slope(change[next++], 1); });
}

Number inverse_or_zero(const Number& gap) { return Number::choose(gap == 0, 0, 1 / gap); }

/// How far vector j turns towards vector i under the symmetric part of a change, which is `projected` on the vectors.
/// Both entries of a pair share one sum, so that slopes which cancel for close values do so before they meet any
/// others. The vectors of equal values could turn freely among themselves, and are taken not to.
Number turn_by_symmetric_part(const Value& projected, const Numbers& values, int i, int j) {
  if (i == j) return 0;
  if (i > j) return -turn_by_symmetric_part(projected, values, j, i);
  return 0.5 * ((projected(i, j) + projected(j, i)) * inverse_or_zero(values[j] - values[i]));
}

/// In the order of the keys, and with no right vector beginning below 0.
DiagonalForm in_standard_order(const DiagonalForm& form, const Numbers& keys) {
  const auto arranged = [&](const Value& vectors) {
    return rows_sorted_by(keys, matrix_by_entry(vectors.rows(), vectors.columns(), [&](int i, int j) {
                            return Number::choose(form.right(i, 0) < 0, -1, 1) * vectors(i, j);
                          }));
  };
  return {arranged(form.left), copied_entries(rows_sorted_by(keys, Value::list(form.values))), arranged(form.right)};
}

/// These have the signs that Stan's have, since both come from Eigen.
Value eigen_of_constants(const Value& matrix) {
  SquareMatrix plain(matrix.rows());
  SquareMatrix units(matrix.rows());
  plain.values = plain_entries(matrix);
  for (size_t i = 0; i < units.size; ++i) units(i, i) = 1;
  return Value::tuple({of_plain_entries(matrix.sizes(), eigenvectors(plain).values),
                       of_plain_entries({matrix.rows()}, relative_eigenvalues(plain, units))});
}

Value run_eigendecompose(const Call& call) {
  const Value& matrix = call[0];
  check_symmetric_matrix(call, matrix);
  const int side = matrix.rows();
  if (side == 0) return Value::tuple({matrix, Value::list({})});
  if (matrix.is_constant()) return eigen_of_constants(matrix);
  DiagonalForm form = diagonal_form(matrix, true);
  form = in_standard_order(form, form.values);
  const Value vectors = transposed(form.right);
  const Value values = Value::list(form.values);
  if (!call.context.needs_slopes()) return Value::tuple({vectors, values});

  const Value projected = multiply_matrices(form.right, multiply_matrices(matrix, vectors));
  const Value turns =
      matrix_by_entry(side, side, [&](int i, int j) { return turn_by_symmetric_part(projected, form.values, i, j); });
  return Value::tuple({with_slopes_of(vectors, multiply_matrices(vectors, turns)),
                       with_slopes_of(values, Value::list(diagonal_of(projected)))});
}

/// Without slopes, and in falling order.
DiagonalForm singular_form(const Value& matrix) {
  const bool is_wide = matrix.rows() < matrix.columns();
  const Value tall = frozen_entries(is_wide ? transposed(matrix) : matrix);
  const int side = tall.columns();
  DiagonalForm form;
  if (tall.rows() == side) {
    form = diagonal_form(tall, false);
  } else {
    const QrFactors factors = qr_factors(tall, side);
    form = diagonal_form(factors.r, false);
    form.left = multiply_matrices(form.left, transposed(factors.q));
  }
  form.left = matrix_by_entry(
      side, tall.rows(), [&](int i, int j) { return Number::choose(form.values[i] < 0, -1, 1) * form.left(i, j); });
  if (is_wide) std::swap(form.left, form.right);
  Numbers keys;
  for (Number& value : form.values) {
    value = abs(value);
    keys.push_back(-value);
  }
  return in_standard_order(form, keys);
}

/// The left singular vectors U with their slopes, given A V and U' A V. For the right ones, all is transposed.
Value left_vectors_with_slopes(const Value& u, const Numbers& values, const Value& image, const Value& projected) {
  const int side = u.columns();
  // Vectors that do not span the space can also turn out of their span.
  const bool is_tall = u.rows() > side;
  const Value turns = matrix_by_entry(side, side, [&](int i, int j) {
    const Number skew = 0.5 * (projected(i, j) - projected(j, i)) * inverse_or_zero(values[i] + values[j]);
    const Number back = is_tall ? projected(i, j) * inverse_or_zero(values[j]) : 0;
    return turn_by_symmetric_part(projected, values, i, j) + skew - back;
  });
  const Value within = multiply_matrices(u, turns);
  return with_slopes_of(u, matrix_by_entry(u.rows(), side, [&](int i, int j) {
                          return within(i, j) + (is_tall ? image(i, j) * inverse_or_zero(values[j]) : 0);
                        }));
}

Value run_svd(const Call& call) {
  const Value& matrix = call[0];
  if (matrix.count() == 0) {
    return Value::tuple(
        {Value::filled({matrix.rows(), 0}, 0), Value::list({}), Value::filled({matrix.columns(), 0}, 0)});
  }
  const DiagonalForm form = singular_form(matrix);
  const Value u = transposed(form.left);
  const Value v = transposed(form.right);
  const Value values = Value::list(form.values);
  if (matrix.is_constant() || !call.context.needs_slopes()) return Value::tuple({u, values, v});
  const Value image = multiply_matrices(matrix, v);
  const Value projected = multiply_matrices(form.left, image);
  return Value::tuple(
      {left_vectors_with_slopes(u, form.values, image, projected),
       with_slopes_of(values, Value::list(diagonal_of(projected))),
       left_vectors_with_slopes(v, form.values, multiply_matrices(transposed(matrix), u), transposed(projected))});
}

/// Of a matrix with no more columns than rows. The slopes are Golub and Pereyra's (1973), for a rank that stays.
Value pseudoinverse_of_tall(const Value& a, bool needs_slopes) {
  const int rows = a.rows();
  const int columns = a.columns();
  const DiagonalForm form = singular_form(a);
  const Number noise = rows * std::numeric_limits<double>::epsilon() * form.values[0];
  Value x = multiply_matrices(transposed(form.right), matrix_by_entry(columns, rows, [&](int i, int j) {
                                const Number& value = form.values[i];
                                return Number::choose(value <= noise, 0, 1 / value) * form.left(i, j);
                              }));
  if (a.is_constant() || !needs_slopes) return x;
  const auto product = [](const Value& first, const Value& second, const Value& third) {
    return multiply_matrices(multiply_matrices(first, second), third);
  };
  const Value fixed = frozen_entries(a);
  const Value turned = transposed(a);
  const Value direct = product(x, a, x);
  const Value left = product(x, transposed(x), turned);
  const Value left_within = product(left, fixed, x);
  const Value right = product(turned, transposed(x), x);
  const Value right_within = product(x, fixed, right);
  return with_slopes_of(x, matrix_by_entry(columns, rows, [&](int i, int j) {
                          return left(i, j) - left_within(i, j) + right(i, j) - right_within(i, j) - direct(i, j);
                        }));
}

Value run_generalized_inverse(const Call& call) {
  const Value& a = call[0];
  if (a.count() == 0) return transposed(a);
  const bool needs_slopes = !a.is_constant() && call.context.needs_slopes();
  return a.rows() >= a.columns() ? pseudoinverse_of_tall(a, needs_slopes)
                                 : transposed(pseudoinverse_of_tall(transposed(a), needs_slopes));
}

Value qr_of_width(const Value& matrix, int width) {
  const QrFactors factors = qr_factors(matrix, width);
  return Value::tuple({factors.q, factors.r});
}

Value run_qr(const Call& call) { return qr_of_width(call[0], call[0].rows()); }
Value run_qr_thin(const Call& call) { return qr_of_width(call[0], std::min(call[0].rows(), call[0].columns())); }

/// It needs none of the further columns of Q.
Value run_qr_r(const Call& call) {
  Numbers entries = copied_entries(run_qr_thin(call).members()[1]);
  entries.resize(call[0].count());
  return {call[0].sizes(), std::move(entries)};
}

template <Value (*kRun)(const Call&), size_t kMember>
Value run_one_factor(const Call& call) {
  return kRun(call).members()[kMember];
}

constexpr ContainerFunction kDecompositionTable[] = {
    {"qr", "tuple(matrix, matrix)(matrix)", run_qr},
    {"qr_Q", "matrix(matrix)", run_one_factor<run_qr, 0>},
    {"qr_R", "matrix(matrix)", run_qr_r},
    {"qr_thin", "tuple(matrix, matrix)(matrix)", run_qr_thin},
    {"qr_thin_Q", "matrix(matrix)", run_one_factor<run_qr_thin, 0>},
    {"qr_thin_R", "matrix(matrix)", run_one_factor<run_qr_thin, 1>},
    {"eigendecompose_sym", "tuple(matrix, vector)(matrix)", run_eigendecompose},
    {"eigenvectors_sym", "matrix(matrix)", run_one_factor<run_eigendecompose, 0>},
    {"eigenvalues_sym", "vector(matrix)", run_one_factor<run_eigendecompose, 1>},
    {"svd", "tuple(matrix, vector, matrix)(matrix)", run_svd},
    {"svd_U", "matrix(matrix)", run_one_factor<run_svd, 0>},
    {"singular_values", "vector(matrix)", run_one_factor<run_svd, 1>},
    {"svd_V", "matrix(matrix)", run_one_factor<run_svd, 2>},
    {"generalized_inverse", "matrix(matrix)", run_generalized_inverse},
};

}  // namespace

void add_decompositions(Library& library) { add_container_table(library, kDecompositionTable); }

}  // namespace myriad::detail::stan
