#include "host/stan/library/multivariate_domain.hpp"

#include <fmt/format.h>

#include "myriad/model/distributions/correlated_vectors.hpp"

namespace myriad::detail::stan {
namespace {

TracedMask lies_in_range(const Number& x, LawDomain::Range range) {
  switch (range) {
    case LawDomain::kNumber:
      return x <= kInfinity;
    case LawDomain::kFinite:
      return abs(x) < kInfinity;
    case LawDomain::kPositive:
      return x > 0;
    case LawDomain::kPositiveFinite:
      return x > 0 && x < kInfinity;
    default:
      return x >= 0;
  }
}

/// As "but element [2, 1] is 0.5".
std::string but_element_is(const Value& value, int index) {
  if (value.is_scalar()) return fmt::format("not {}", value[0].offset);
  const std::string place = value.sizes().size() == 1
                                ? std::to_string(index + 1)
                                : fmt::format("[{}, {}]", index / value.columns() + 1, index % value.columns() + 1);
  return fmt::format("but element {} is {}", place, value[index].offset);
}

}  // namespace

template <class Message>
void LawDomain::check(const TracedMask& holds, const Message& message) {
  if (holds.truth.is_constant()) return call_.require(holds, message);
  conditions_.push_back(holds);
}

void LawDomain::require(const TracedMask& holds, const std::function<std::string()>& message) { check(holds, message); }

void LawDomain::expect(const char* what, const Value& value, Range range) {
  static constexpr const char* kWords[] = {"a number", "finite", "above 0", "finite and above 0", "0 or more"};
  for (int i = 0; i < value.count(); ++i) {
    if (!draws_ && !value[i].is_constant()) continue;
    check(lies_in_range(value[i], range),
          [&] { return fmt::format("{} must be {}, {}", what, kWords[range], but_element_is(value, i)); });
  }
}

void LawDomain::expect_between(const char* what, const Value& value, const Value& lowest, const Value& highest) {
  for (int i = 0; i < (value.is_scalar() ? highest : value).count(); ++i) {
    if (!value[i].is_constant() || !lowest[i].is_constant() || !highest[i].is_constant()) continue;
    check(lowest[i] <= value[i] && value[i] <= highest[i], [&] {
      return fmt::format("{} must be from {} to {}, {}", what, lowest[i].offset, highest[i].offset,
                         but_element_is(value, i));
    });
  }
}

void LawDomain::require_simplexes(const char* what, const Value& value) {
  const int length = vector_length(value);
  require_some(what, length);
  for (int i = 0; i < value.count(); ++i)
    check(value[i] >= 0, [&] { return fmt::format("{} must be 0 or more, {}", what, but_element_is(value, i)); });
  for (int first = 0; first < value.count(); first += length) {
    const Number total = sum_of(value.numbers().subspan(first, length));
    check(abs(total - 1) <= call_.context.tolerance(), [&] {
      if (vector_count(value) < 0) return fmt::format("{} must sum to 1, not {}", what, total.offset);
      return fmt::format("{} must sum to 1, but row {} sums to {}", what, first / length + 1, total.offset);
    });
  }
}

void LawDomain::require_rising(const char* what, const Value& value) {
  for (int i = 1; i < value.count(); ++i) {
    if (i % vector_length(value) == 0) continue;
    check(value[i - 1] < value[i], [&] {
      return fmt::format("{} must rise, {} after {}", what, but_element_is(value, i), value[i - 1].offset);
    });
  }
}

void LawDomain::require_lower_triangular(const char* what, const Value& matrix) {
  const int side = side_of(what, matrix);
  for (int i = 0; i < side; ++i) {
    for (int j = i + 1; j < side; ++j) {
      check(matrix(i, j) == 0,
            [&] { return fmt::format("{} must be lower triangular, {}", what, but_element_is(matrix, i * side + j)); });
    }
  }
}

void LawDomain::require_unit_diagonal(const char* what, const Value& matrix) {
  const int side = side_of(what, matrix);
  for (int i = 0; i < matrix.count(); i += side + 1) {
    check(abs(matrix[i] - 1) <= call_.context.tolerance(),
          [&] { return fmt::format("{} must have 1 on its diagonal, {}", what, but_element_is(matrix, i)); });
  }
}

void LawDomain::require_symmetric(const char* what, const Value& matrix) {
  const int side = side_of(what, matrix);
  // Stan's tolerance is absolute, which floats could not meet in a large matrix.
  const Number scale = call_.context.is_single() ? 1 + abs(sum_of(diagonal_of(matrix))) / side : 1;
  for (int i = 0; i < side; ++i) {
    for (int j = 0; j < i; ++j) {
      check(abs(matrix(i, j) - matrix(j, i)) <= call_.context.tolerance() * scale, [&] {
        return fmt::format("{} must be symmetric, {} and [{}, {}] is {}", what, but_element_is(matrix, i * side + j),
                           j + 1, i + 1, matrix(j, i).offset);
      });
    }
  }
}

void LawDomain::require_definite(const char* what, const MatrixOf<Number>& lower) {
  check(log_diagonal_product(lower) > -kInfinity, [&] { return fmt::format("{} must be positive definite", what); });
}

void LawDomain::require_semidefinite(const char* what, const Value& matrix) {
  expect(what, matrix, kFinite);
  require_symmetric(what, matrix);
  const Number trace = sum_of(diagonal_of(matrix));
  const Number ridge = call_.context.tolerance() * trace / matrix.rows() + 1e-30;
  check(log_diagonal_product(newer::cholesky_decompose(newer::add_diag(to_matrix_of(matrix), ridge))) > -kInfinity,
        [&] { return fmt::format("{} must be positive semidefinite", what); });
}

MatrixOf<Number> LawDomain::factorise(const char* what, const Value& matrix) {
  require_symmetric(what, matrix);
  MatrixOf<Number> lower = to_matrix_of(cholesky_factor(matrix));
  require_definite(what, lower);
  return lower;
}

MatrixOf<Number> LawDomain::take_factor(const char* what, const Value& lower) {
  require_lower_triangular(what, lower);
  expect(fmt::format("the diagonal of {}", what).c_str(), Value::list(diagonal_of(lower)), kPositive);
  return to_matrix_of(lower);
}

MatrixOf<Number> LawDomain::factor_of(const char* what, const Value& matrix) {
  if (!is_named("cholesky")) return factorise(what, matrix);
  return take_factor(fmt::format("the factor of {}", what).c_str(), matrix);
}

void LawDomain::match(const char* what, int size, const char* other, int other_size) const {
  if (size != other_size)
    call_.fail_sizes(fmt::format("{} and {} must match in size, not be {} and {}", what, other, size, other_size));
}

void LawDomain::require_some(const char* what, int size) const {
  if (size < 1) call_.fail_sizes(fmt::format("{} must have a size of 1 or more, not {}", what, size));
}

int LawDomain::side_of(const char* what, const Value& square) const {
  if (square.rows() != square.columns())
    call_.fail_sizes(fmt::format("{} must be square, not {}", what, describe_sizes(square.sizes())));
  require_some(what, square.rows());
  return square.rows();
}

Value LawDomain::finish(const Value& result) const {
  // One sum and one comparison take fewer operations than a chain of products.
  Number held = 0;
  for (const TracedMask& condition : conditions_) held += condition.truth;
  const TracedMask valid = conditions_.size() == 1 ? conditions_[0] : held == conditions_.size();
  if (!draws_) {
    if (!conditions_.empty()) call_.context.reject_unless(valid);
    return result;
  }
  return result.map(
      [&](const Number& draw) { return select(valid, draw, kNotANumber).as_integer(call_.result.base == Base::kInt); });
}

Number log_mass_at(const Number& category, int count, const std::function<Number(double)>& log_mass) {
  if (category.is_constant()) return log_mass(category.offset);
  Number found = -kInfinity;
  for (int each = 1; each <= count; ++each) found = select(category == each, log_mass(each), found);
  return found;
}

void add_checked_law(Library& library, const char* name, const std::string& signatures, CheckedLaw law) {
  library.add(name, signatures, [law](const Call& call) {
    LawDomain domain(call);
    return domain.finish(law(call, domain));
  });
}

void add_multivariate_distributions(Library& library) {
  for (const auto add : {add_category_laws, add_correlated_laws, add_linear_models, add_hidden_state_laws})
    add(library);
}

}  // namespace myriad::detail::stan
