#include "host/stan/library/constraints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "host/stan/library/linear_algebra.hpp"
#include "myriad/detail/binding/supports.hpp"
#include "myriad/model/linear_algebra.hpp"

namespace myriad::detail::stan {
namespace {

/// Helmert's orthonormal basis of the vectors that sum to 0.
Numbers from_contrasts(const Numbers& free) {
  Numbers values(free.size() + 1);
  Number later = 0;
  for (auto i = static_cast<int>(free.size()); i > 0; --i) {
    const Number share = free[i - 1] / std::sqrt(i * (i + 1.0));
    values[i] = later - i * share;
    later += share;
  }
  values[0] = later;
  return values;
}

Numbers to_contrasts(const Numbers& values) {
  Numbers free;
  Number earlier = 0;
  for (int i = 1; i < std::ssize(values); ++i) {
    earlier += values[i - 1];
    free.push_back((earlier - i * values[i]) / std::sqrt(i * (i + 1.0)));
  }
  return free;
}

/// A matrix's rows and columns take the same basis, with the first element moved to the end.
Numbers from_matrix_contrasts(const Numbers& free) {
  Numbers values = from_contrasts(free);
  std::rotate(values.begin(), values.begin() + 1, values.end());
  return values;
}

Numbers to_matrix_contrasts(const Numbers& values) {
  Numbers moved = values;
  std::rotate(moved.begin(), moved.end() - 1, moved.end());
  return to_contrasts(moved);
}

Numbers to_simplex(const Numbers& free, Number& log_jacobian) {
  Numbers values = from_contrasts(free);
  const auto size = static_cast<double>(values.size());
  const Number log_total = log_sum_exp_of(values);
  // The sum of the elements' logs, as the contrasts sum to 0.
  log_jacobian += 0.5 * std::log(size) - size * log_total;
  for (Number& value : values) value = exp(value - log_total);
  return values;
}

Numbers from_simplex(const Numbers& values) {
  Numbers logs = values;
  for (Number& value : logs) value = log(value);
  return to_contrasts(logs);
}

using LineMap = std::function<Numbers(const Numbers&)>;

/// `change` may give another length, which is `length`.
Value map_rows(const Value& matrix, int length, const LineMap& change) {
  Numbers all;
  for (int row = 0; row < matrix.rows(); ++row) {
    const Value line = matrix.element(row);
    const Numbers changed = change({line.numbers().begin(), line.numbers().end()});
    all.insert(all.end(), changed.begin(), changed.end());
  }
  return {{matrix.rows(), length}, std::move(all)};
}

Value map_columns(const Value& matrix, int length, const LineMap& change) {
  return transposed(map_rows(transposed(matrix), length, change));
}

Numbers numbers_by_columns(const Value& matrix) {
  const Value turned = transposed(matrix);
  return {turned.numbers().begin(), turned.numbers().end()};
}

bool is_correlation(Constraint constraint) {
  return constraint == Constraint::kCorrMatrix || constraint == Constraint::kCholeskyFactorCorr;
}

bool is_factor(Constraint constraint) {
  return constraint == Constraint::kCholeskyFactorCov || constraint == Constraint::kCholeskyFactorCorr;
}

bool is_triangular(Constraint constraint) {
  return is_correlation(constraint) || is_factor(constraint) || constraint == Constraint::kCovMatrix;
}

/// NaN where it is not positive definite.
Value factor_or_nan(const Value& symmetric) {
  MatrixOf<Number> matrix(symmetric.rows(), symmetric.rows());
  for (int i = 0; i < symmetric.count(); ++i) matrix.elements()[i] = symmetric[i];
  const MatrixOf<Number> lower = cholesky_decompose(matrix);
  return {symmetric.sizes(), {lower.elements().begin(), lower.elements().end()}};
}

}  // namespace

void Bounds::require_fit(const std::string& name, const Sizes& sizes) const {
  for (const std::optional<Value>* bound : {&lower, &upper, &offset, &multiplier}) {
    if (!*bound) continue;
    const Sizes& own = (*bound)->sizes();
    if (own.size() <= sizes.size() && std::equal(own.rbegin(), own.rend(), sizes.rbegin())) continue;
    throw SizeError(fmt::format("{} has the size {}, and a bound or a scale of size {}", name, describe_sizes(sizes),
                                describe_sizes(own)));
  }
}

Number Bounds::constrain(int element, const Number& free, Number& log_jacobian) const {
  if (lower && upper)
    return Interval<Number, Number>{{lower_at(element), upper_at(element)}}.constrain(free, log_jacobian);
  if (lower) return HalfLine<Number, 1>{{lower_at(element)}}.constrain(free, log_jacobian);
  if (upper) return HalfLine<Number, -1>{{upper_at(element)}}.constrain(free, log_jacobian);
  const Number scale = at(multiplier, element, 1);
  log_jacobian += log(scale);
  return at(offset, element, 0) + scale * free;
}

Number Bounds::unconstrain(int element, const Number& value) const {
  if (!lower && !upper) return (value - at(offset, element, 0)) / at(multiplier, element, 1);
  const Number low = lower_at(element);
  const Number high = upper_at(element);
  return select(low < high, Interval<Number, Number>{{low, high}}.unconstrain(value), kNotANumber);
}

ConstrainedSet::ConstrainedSet(Constraint constraint, Sizes sizes) : constraint_(constraint), sizes_(std::move(sizes)) {
  using enum Constraint;
  const bool needs_rows = constraint == kSimplex || constraint == kUnitVector || constraint == kSumToZero ||
                          constraint == kColumnStochastic;
  if ((needs_rows && rows() == 0) || ((constraint == kRowStochastic || constraint == kSumToZero) && columns() == 0))
    throw SizeError("a simplex, a unit vector or what sums to zero must have a size of 1 or more");
  if (constraint == kCholeskyFactorCov && rows() < columns())
    throw SizeError("a cholesky_factor_cov must have as many rows as columns, or more, not " + describe_sizes(sizes_));
}

bool ConstrainedSet::leads(int row, int column) const {
  using enum Constraint;
  if (is_triangular(constraint_)) return column < row + (is_correlation(constraint_) ? 0 : 1);
  const bool sums_down = constraint_ == kSimplex || constraint_ == kSumToZero || constraint_ == kColumnStochastic;
  const bool sums_across = constraint_ == kRowStochastic || (constraint_ == kSumToZero && sizes_.size() > 1);
  return !(sums_down && row == rows() - 1) && !(sums_across && column == columns() - 1);
}

std::vector<int> ConstrainedSet::leading_elements() const {
  // In the order of the free numbers.
  const bool by_rows = is_triangular(constraint_) && constraint_ != Constraint::kCorrMatrix;
  std::vector<int> elements;
  for (int i = 0; i < rows() * columns(); ++i) {
    const int element = by_rows ? i : i % rows() * columns() + i / rows();
    if (leads(element / columns(), element % columns())) elements.push_back(element);
  }
  return elements;
}

Value ConstrainedSet::complete(std::span<const Number> leading) const {
  Value value = Value::filled(sizes_, 0);
  const std::span<Number> all = value.edit_numbers();
  const auto at = [&](int row, int column) -> Number& { return all[row * columns() + column]; };
  auto next = leading.begin();
  for (const int element : leading_elements()) all[element] = *next++;
  for (int element = 0; element < value.count(); ++element) {
    const int row = element / columns();
    const int column = element % columns();
    if (leads(row, column)) continue;
    Number rest = constraint_ == Constraint::kSumToZero ? 0 : 1;
    if (!is_triangular(constraint_)) {
      const bool down = row == rows() - 1 && constraint_ != Constraint::kRowStochastic;
      for (int k = 0; k < (down ? row : column); ++k) rest -= down ? at(k, column) : at(row, k);
    } else if (row != column) {
      rest = is_factor(constraint_) ? 0 : at(column, row);
    } else if (is_factor(constraint_)) {
      for (int k = 0; k < row; ++k) rest -= square(at(row, k));
      rest = sqrt(rest);
    }
    all[element] = rest;
  }
  return value;
}

bool ConstrainedSet::is_positive(int element) const {
  using enum Constraint;
  if (is_triangular(constraint_)) return element / columns() == element % columns();
  return constraint_ != kOrdered && constraint_ != kUnitVector && constraint_ != kSumToZero;
}

/// Correlations come from partial correlations, each of which takes a share of what its row has left.
Value ConstrainedSet::constrain_triangle(std::span<const Number> free, Number& log_jacobian) const {
  Value lower = Value::filled(sizes_, 0);
  const std::span<Number> all = lower.edit_numbers();
  Numbers log_rest(rows());
  auto next = free.begin();
  for (const int element : leading_elements()) {
    const int row = element / columns();
    const int column = element % columns();
    const Number& x = *next++;
    if (is_correlation(constraint_)) {
      const Number log_slope = 2 * (std::numbers::ln2 - x - log1p_exp(-2 * x));  // of tanh
      all[element] = tanh(x) * exp(0.5 * log_rest[row]);
      log_jacobian += is_factor(constraint_) ? log_slope + 0.5 * log_rest[row] : 0.5 * (rows() - column) * log_slope;
      log_rest[row] += log_slope;
    } else {
      all[element] = row == column ? exp(x) : x;
      if (row == column) log_jacobian += is_factor(constraint_) ? x : std::numbers::ln2 + (rows() - row + 1) * x;
    }
  }
  for (int i = 0; is_correlation(constraint_) && i < rows(); ++i) all[i * columns() + i] = exp(0.5 * log_rest[i]);
  if (is_factor(constraint_)) return lower;
  Value whole = multiply_matrices(lower, transposed(lower));
  const std::span<Number> product = whole.edit_numbers();
  for (int i = 0; i < rows(); ++i) {
    for (int j = 0; j < i; ++j) product[j * rows() + i] = product[i * rows() + j];
    if (is_correlation(constraint_)) product[i * rows() + i] = 1;
  }
  return whole;
}

Numbers ConstrainedSet::unconstrain_triangle(const Value& lower) const {
  Numbers free;
  Numbers rest(rows(), 1);
  for (const int element : leading_elements()) {
    const int row = element / columns();
    const Number& value = lower[element];
    if (is_correlation(constraint_)) {
      free.push_back(RowPiece<Number>{rest[row]}.unconstrain(value));
      rest[row] -= square(value);
      // A matrix that is not positive definite may show it only on the diagonal.
      if (element % columns() == row - 1) free.back() = select(lower(row, row) > 0, free.back(), kNotANumber);
    } else {
      free.push_back(row == element % columns() ? log(value) : value);
    }
  }
  return free;
}

Value ConstrainedSet::constrain(std::span<const Number> free, Number& log_jacobian) const {
  using enum Constraint;
  if (is_triangular(constraint_)) return constrain_triangle(free, log_jacobian);
  Numbers values(free.begin(), free.end());
  const auto simplex = [&](const Numbers& line) { return to_simplex(line, log_jacobian); };
  const auto as_matrix = [&](int rows, int columns) { return transposed({{columns, rows}, values}); };
  if (constraint_ == kSimplex) return Value::list(simplex(values));
  if (constraint_ == kColumnStochastic) return map_columns(as_matrix(rows() - 1, columns()), rows(), simplex);
  if (constraint_ == kRowStochastic) return map_rows(as_matrix(rows(), columns() - 1), columns(), simplex);
  if (constraint_ == kSumToZero) {
    if (sizes_.size() == 1) return Value::list(from_contrasts(values));
    return map_rows(map_columns(as_matrix(rows() - 1, columns() - 1), rows(), from_matrix_contrasts), columns(),
                    from_matrix_contrasts);
  }
  if (constraint_ == kUnitVector) {
    const Number squares = dot(free, free);
    log_jacobian -= 0.5 * squares;
    for (Number& value : values) value /= sqrt(squares);
    return Value::list(std::move(values));
  }
  for (int i = constraint_ == kOrdered ? 1 : 0; i < rows(); ++i) {
    log_jacobian += free[i];
    values[i] = (i > 0 ? values[i - 1] : 0) + exp(free[i]);
  }
  return Value::list(std::move(values));
}

Numbers ConstrainedSet::unconstrain(const Value& value) const {
  using enum Constraint;
  if (is_triangular(constraint_)) return unconstrain_triangle(is_factor(constraint_) ? value : factor_or_nan(value));
  Numbers free(value.numbers().begin(), value.numbers().end());
  if (constraint_ == kSimplex) return from_simplex(free);
  if (constraint_ == kColumnStochastic) return numbers_by_columns(map_columns(value, rows() - 1, from_simplex));
  if (constraint_ == kRowStochastic) return numbers_by_columns(map_rows(value, columns() - 1, from_simplex));
  if (constraint_ == kSumToZero) {
    if (sizes_.size() == 1) return to_contrasts(free);
    return numbers_by_columns(
        map_rows(map_columns(value, rows() - 1, to_matrix_contrasts), columns() - 1, to_matrix_contrasts));
  }
  for (int i = constraint_ == kOrdered ? 1 : 0; constraint_ != kUnitVector && i < rows(); ++i)
    free[i] = log(value[i] - (i > 0 ? value[i - 1] : 0));
  return free;
}

void ConstrainedSet::check(const Value& value, double tolerance,
                           const std::function<void(const TracedMask&, const char*)>& require) const {
  using enum Constraint;
  const auto near = [&](const Number& a, const Number& b) { return abs(a - b) <= tolerance; };
  const Value matrix({rows(), columns()}, {value.numbers().begin(), value.numbers().end()});
  const auto each_row = [&](const Value& lines, const std::function<void(std::span<const Number>)>& visit) {
    for (int row = 0; row < lines.rows(); ++row) visit(lines.numbers().subspan(row * lines.columns(), lines.columns()));
  };
  if (constraint_ == kOrdered || constraint_ == kPositiveOrdered) {
    if (constraint_ == kPositiveOrdered && rows() > 0) require(value[0] >= 0, "have no element below 0");
    for (int i = 1; i < rows(); ++i) require(value[i] > value[i - 1], "be in rising order");
  } else if (constraint_ == kUnitVector) {
    require(near(dot(value.numbers(), value.numbers()), 1), "have the length 1");
  } else if (constraint_ == kSumToZero) {
    const auto sums_to_zero = [&](std::span<const Number> line) { require(near(sum_of(line), 0), "sum to 0"); };
    each_row(transposed(matrix), sums_to_zero);
    if (sizes_.size() > 1) each_row(matrix, sums_to_zero);
  } else if (!is_triangular(constraint_)) {
    for (const Number& element : value.numbers()) require(element >= 0, "have no element below 0");
    const char* expected = constraint_ == kSimplex         ? "sum to 1"
                           : constraint_ == kRowStochastic ? "have rows that sum to 1"
                                                           : "have columns that sum to 1";
    each_row(constraint_ == kRowStochastic ? matrix : transposed(matrix),
             [&](std::span<const Number> line) { require(near(sum_of(line), 1), expected); });
  } else {
    for (int i = 0; i < columns(); ++i) {
      for (int j = 0; j < i; ++j) {
        is_factor(constraint_) ? require(value(j, i) == 0, "be lower triangular")
                               : require(near(value(j, i), value(i, j)), "be symmetric");
      }
      if (constraint_ == kCorrMatrix) require(near(value(i, i), 1), "have ones on its diagonal");
    }
    const Value lower = is_factor(constraint_) ? value : factor_or_nan(value);
    for (int i = 0; i < columns(); ++i)
      require(lower(i, i) > 0, is_factor(constraint_) ? "have a diagonal above 0" : "be positive definite");
    if (constraint_ != kCholeskyFactorCorr) return;
    each_row(matrix, [&](std::span<const Number> row) { require(near(dot(row, row), 1), "have rows of length 1"); });
  }
}

}  // namespace myriad::detail::stan
