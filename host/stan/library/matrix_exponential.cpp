// Powers of a matrix, and its exponential by scaling and squaring (Higham, Functions of Matrices, 10.3).
#include <fmt/format.h>

#include <map>
#include <numbers>

#include "host/stan/library/container_calls.hpp"
#include "host/stan/library/linear_algebra.hpp"
#include "host/stan/library/row_operations.hpp"
#include "host/tracing/while_loop.hpp"

namespace myriad::detail::stan {
namespace {

/// Up to this norm, the series to the power 24 leaves out less than 3e-18.
constexpr double kNormOfSeries = 2;
/// Slopes pass through no loop, so each squaring is recorded. These serve norms up to 2.2e12, where rounding leaves
/// about four digits.
constexpr int kMaskedSquarings = 40;

Value scaled_matrix(const Value& matrix, const Number& factor) {
  return matrix.map([&](const Number& entry) { return entry * factor; });
}

/// By Paterson and Stockmeyer's scheme, in eight products.
Value exponential_series(const Value& a) {
  constexpr int kBlock = 5;
  std::vector<Value> powers{identity_of(a.rows()), a};
  while (std::ssize(powers) <= kBlock) powers.push_back(multiply_matrices(powers.back(), a));
  double coefficients[kBlock * kBlock] = {1};
  for (int k = 1; k < kBlock * kBlock; ++k) coefficients[k] = coefficients[k - 1] / k;
  Value total = Value::filled(a.sizes(), 0);
  for (int block = kBlock - 1; block >= 0; --block) {
    if (block < kBlock - 1) total = multiply_matrices(total, powers[kBlock]);
    const std::span<Number> entries = total.edit_numbers();
    for (int i = 0; i < a.count(); ++i) {
      for (int k = kBlock - 1; k >= 0; --k) entries[i] += coefficients[block * kBlock + k] * powers[k][i];
    }
  }
  return total;
}

/// The largest sum of a row's magnitudes, without slopes; NaN unless it is finite.
Number largest_row_sum(const Value& a) {
  Number largest = 0;
  Number total = 0;
  for (int i = 0; i < a.rows(); ++i) {
    Number sum = 0;
    for (const Number& entry : row_of(a, i)) sum += abs(entry);
    largest = Number::choose(sum > largest, sum, largest);
    total += sum;
  }
  return Number::choose(total < kInfinity, largest, kNotANumber).frozen();
}

/// Without slopes, and each chain its own number of times.
Value squared_in_loop(const Value& matrix, const Number& times) {
  thread_local std::map<int, WhileLoop> loops;
  const auto step = [&](std::span<const Number> given) {
    const Value state(matrix.sizes(), {given.begin() + 1, given.end()});
    Numbers next = copied_entries(multiply_matrices(state, state));
    next.insert(next.begin(), given[0] - 1);
    return next;
  };
  Numbers state = copied_entries(matrix);
  state.insert(state.begin(), times);
  state = loops.try_emplace(matrix.rows(), matrix.count() + 1, step).first->second.run(state);
  return {matrix.sizes(), {state.begin() + 1, state.end()}};
}

Value exponential_of_constants(const Value& a, double norm) {
  if (std::isnan(norm)) return Value::filled(a.sizes(), kNotANumber);
  const int squarings = norm > kNormOfSeries ? std::ilogb(norm / kNormOfSeries) + 1 : 0;
  Value power = exponential_series(scaled_matrix(a, std::ldexp(1.0, -squarings)));
  for (int k = 0; k < squarings; ++k) power = multiply_matrices(power, power);
  return power;
}

Value exponential_without_slopes(const Value& a, const Number& norm) {
  const Number squarings =
      Number::choose(norm <= kNormOfSeries, 0, floor(log(norm / kNormOfSeries) / std::numbers::ln2) + 1);
  return squared_in_loop(exponential_series(scaled_matrix(a, exp(-std::numbers::ln2 * squarings))), squarings);
}

/// NaN for a norm that needs more than kMaskedSquarings.
Value exponential_with_slopes(const Value& a, const Number& norm) {
  const auto needs = [&](int squaring) { return norm > std::ldexp(kNormOfSeries, squaring); };
  Number scale = 1;
  for (int k = 0; k < kMaskedSquarings; ++k) scale = Number::choose(needs(k), std::ldexp(0.5, -k), scale);
  scale = Number::choose(norm <= std::ldexp(kNormOfSeries, kMaskedSquarings), scale, kNotANumber);
  Value power = exponential_series(scaled_matrix(a, scale));
  for (int k = 0; k < kMaskedSquarings; ++k) power = choose(needs(k), multiply_matrices(power, power), power);
  return power;
}

Value exponential_of_matrix(const Call& call, const Value& a) {
  check_square_matrix(call, a);
  if (a.count() <= 1) return a.map([](const Number& entry) { return exp(entry); });
  const Number norm = largest_row_sum(a);
  if (norm.is_constant()) return exponential_of_constants(a, norm.offset);
  return call.context.needs_slopes() ? exponential_with_slopes(a, norm) : exponential_without_slopes(a, norm);
}

Value exponential_times(const Call& call, const Value& a, const Value& b) {
  check_product_fits(call, a, b);
  return multiply_matrices(exponential_of_matrix(call, a), b);
}

Value run_matrix_power(const Call& call) {
  check_square_matrix(call, call[0]);
  const int exponent = call[1].integer();
  if (exponent < 0) throw Rejection(fmt::format("{}: the power must be 0 or more, not {}", call.name, exponent));
  check_constants_finite(call, call[0]);
  std::optional<Value> power;
  Value factor = call[0];
  for (int rest = exponent; rest > 0; rest /= 2) {
    if (rest % 2 == 1) power = power ? multiply_matrices(*power, factor) : factor;
    if (rest > 1) factor = multiply_matrices(factor, factor);
  }
  return power ? *power : identity_of(factor.rows());
}

constexpr ContainerFunction kExponentialTable[] = {
    {"matrix_power", "matrix(matrix, int)", run_matrix_power},
    {"matrix_exp", "matrix(matrix)", [](const Call& call) { return exponential_of_matrix(call, call[0]); }},
    {"matrix_exp_multiply", "matrix(matrix, matrix)",
     [](const Call& call) { return exponential_times(call, call[0], call[1]); }},
    {"scale_matrix_exp_multiply", "matrix(real, matrix, matrix)",
     [](const Call& call) { return exponential_times(call, scaled_matrix(call[1], call[0].number()), call[2]); }},
};

}  // namespace

void add_matrix_exponentials(Library& library) { add_container_table(library, kExponentialTable); }

}  // namespace myriad::detail::stan
