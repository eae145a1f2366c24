// Sums, moments, extremes, norms and mixtures of a container's elements.
#include "host/stan/library/container_calls.hpp"
#include "host/stan/library/linear_algebra.hpp"
#include "host/stan/library/row_operations.hpp"

namespace myriad::detail::stan {
namespace {

Value run_prod(const Call& call) {
  Number product = 1;
  for (const Number& factor : call[0].numbers()) product *= factor;
  return call.result.base == Base::kInt ? product + 0 : product;  // no int is -0
}

Number mean_of_elements(const Call& call) {
  check_has_elements(call, call[0]);
  return sum_of(call[0].numbers()) / call[0].count();
}

Number variance_of_elements(const Call& call) {
  const Number mean = mean_of_elements(call);
  if (call[0].count() == 1) return 0;
  const Value deviations = call[0].map([&](const Number& number) { return number - mean; });
  return dot(deviations.numbers(), deviations.numbers()) / (deviations.count() - 1);
}

/// The first of any that tie.
Number extreme_element(const Call& call, bool greatest) {
  if (call.result.base == Base::kInt) check_has_elements(call, call[0]);
  if (call[0].count() == 0) return greatest ? -kInfinity : kInfinity;
  Number extreme = call[0][0];
  for (const Number& number : call[0].numbers().subspan(1))
    extreme = Number::choose(greatest ? number > extreme : number < extreme, number, extreme);
  return extreme;
}

Value run_cumulative_sum(const Call& call) {
  Number total = 0;
  return call[0].map([&](const Number& number) { return total += number; });
}

Value run_log_softmax(const Call& call) {
  check_has_elements(call, call[0]);
  const Number total = log_sum_exp_of(call[0].numbers());
  return call[0].map([&](const Number& number) { return number - total; });
}

Value run_log_mix_of_vectors(const Call& call) {
  const int count = call[0].count();
  const Value& densities = call[1];
  const int mixtures = densities.sizes().size() == 2 ? densities.rows() : 1;
  if (mixtures > 0)
    check_sizes_match(call, "the numbers of weights and of log densities", count, densities.sizes().back());
  TracedMask are_shares = true;
  for (const Number& weight : call[0].numbers()) are_shares = are_shares && weight >= 0 && weight <= 1;
  call.require(are_shares, [] { return "each weight must be from 0 to 1"; });
  check_constants_finite(call, densities);
  Number total = 0;
  Numbers terms(count);
  for (int i = 0; i < mixtures; ++i) {
    for (int k = 0; k < count; ++k)
      terms[k] = is_constant_zero(call[0][k]) ? -kInfinity : log(call[0][k]) + densities[i * count + k];
    total += log_sum_exp_of(terms);
  }
  return total;
}

Number squared_length_of(const Value& value) { return dot(value.numbers(), value.numbers()); }

Number squared_distance_of(const Call& call) {
  check_same_shape(call, call[0], call[1]);
  int next = 0;
  return squared_length_of(call[0].map([&](const Number& number) { return number - call[1][next++]; }));
}

Value run_norm1(const Call& call) {
  Number total = 0;
  for (const Number& number : call[0].numbers()) total += abs(number);
  return total;
}

Value run_dot_product(const Call& call) {
  check_same_shape(call, call[0], call[1]);
  return dot(call[0].numbers(), call[1].numbers());
}

/// Of the first argument with the last, which may be the same one.
Value dot_products_along(const Call& call, bool rows) {
  check_same_shape(call, call[0], call.arguments.back());
  const auto lines_of = [&](const Value& value) {
    if (value.sizes().size() == 2) return rows ? value : transposed(value);
    const bool is_one_line = rows == (call.types[0].base == Base::kRowVector);
    return Value(is_one_line ? Sizes{1, value.count()} : Sizes{value.count(), 1}, copied_entries(value));
  };
  const Value a = lines_of(call[0]);
  const Value b = lines_of(call.arguments.back());
  Numbers products(count_of(Sizes{a.rows()}));
  for (int i = 0; i < a.rows(); ++i) products[i] = dot(row_of(a, i), row_of(b, i));
  return Value::list(std::move(products));
}

Value run_rows_dot(const Call& call) { return dot_products_along(call, true); }
Value run_columns_dot(const Call& call) { return dot_products_along(call, false); }

constexpr const char* kOfIntsOrReals = "int(int[]); real(real[]|vector|row_vector|matrix)";
constexpr const char* kOfRealElements = "real(real[]|vector|row_vector|matrix)";

constexpr ContainerFunction kReductionTable[] = {
    {"sum", kOfIntsOrReals, [](const Call& call) -> Value { return sum_of(call[0].numbers()); }},
    {"prod", kOfIntsOrReals, run_prod},
    {"min", kOfIntsOrReals, [](const Call& call) -> Value { return extreme_element(call, false); }},
    {"max", kOfIntsOrReals, [](const Call& call) -> Value { return extreme_element(call, true); }},
    {"mean", kOfRealElements, [](const Call& call) -> Value { return mean_of_elements(call); }},
    {"variance", kOfRealElements, [](const Call& call) -> Value { return variance_of_elements(call); }},
    {"sd", kOfRealElements, [](const Call& call) -> Value { return sqrt(variance_of_elements(call)); }},
    {"log_sum_exp", kOfRealElements, [](const Call& call) -> Value { return log_sum_exp_of(call[0].numbers()); }},
    {"log_mix", "real(real[]|vector|row_vector, real[]|vectors)", run_log_mix_of_vectors},
    {"cumulative_sum", "#1(int[]|real[]|vector|row_vector)", run_cumulative_sum},
    {"softmax", "vector(vector)", [](const Call& call) { return Value::list(softmax_of(call[0].numbers())); }},
    {"log_softmax", "vector(vector)", run_log_softmax},
    {"norm1", "real(real[]|vector|row_vector)", run_norm1},
    {"norm2", "real(real[]|vector|row_vector)",
     [](const Call& call) -> Value { return sqrt(squared_length_of(call[0])); }},
    {"dot_self", "real(vector|row_vector)", [](const Call& call) -> Value { return squared_length_of(call[0]); }},
    {"dot_product", "real(vector|row_vector, vector|row_vector); real(real[], real[])", run_dot_product},
    {"distance", "real(vector|row_vector, vector|row_vector)",
     [](const Call& call) -> Value { return sqrt(squared_distance_of(call)); }},
    {"squared_distance", "real(real, real); real(vector|row_vector, vector|row_vector)",
     [](const Call& call) -> Value { return squared_distance_of(call); }},
    {"rows_dot_self", "vector(vector|row_vector|matrix)", run_rows_dot},
    {"rows_dot_product", "vector(vector, vector); vector(row_vector, row_vector); vector(matrix, matrix)",
     run_rows_dot},
    {"columns_dot_self", "row_vector(vector|row_vector|matrix)", run_columns_dot},
    {"columns_dot_product",
     "row_vector(vector, vector); row_vector(row_vector, row_vector); row_vector(matrix, matrix)", run_columns_dot},
};

}  // namespace

void add_reductions(Library& library) { add_container_table(library, kReductionTable); }

}  // namespace myriad::detail::stan
