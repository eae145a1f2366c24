// Stan's arithmetic operators, by their names.
#include "host/stan/library/container_calls.hpp"
#include "host/stan/library/linear_algebra.hpp"

namespace myriad::detail::stan {
namespace {

/// A scalar stands for every element.
Value operate_on_elements(const Call& call, Number (*operation)(const Number&, const Number&)) {
  const Value& a = call[0];
  const Value& b = call[1];
  if (a.is_scalar() && b.is_scalar()) {
    const Number result = operation(a.number(), b.number());
    return call.result.base == Base::kInt ? result + 0 : result;  // no int is -0
  }
  if (!a.is_scalar() && !b.is_scalar()) check_same_shape(call, a, b);
  const Value& shape = a.is_scalar() ? b : a;
  Numbers results(shape.count());
  for (int i = 0; i < shape.count(); ++i) results[i] = operation(a[i], b[i]);
  return {shape.sizes(), std::move(results)};
}

Value run_add(const Call& call) {
  return operate_on_elements(call, [](const Number& a, const Number& b) { return a + b; });
}

Value run_subtract(const Call& call) {
  return operate_on_elements(call, [](const Number& a, const Number& b) { return a - b; });
}

Value run_elt_multiply(const Call& call) {
  return operate_on_elements(call, [](const Number& a, const Number& b) { return a * b; });
}

Value run_divide(const Call& call) {
  if (call.result.base != Base::kInt)
    return operate_on_elements(call, [](const Number& a, const Number& b) { return a / b; });
  call.require(call[1].number() != 0, [] { return "an int cannot be divided by 0"; });
  const Number quotient = call[0].number() / call[1].number();
  return Number::choose(quotient < 0, -floor(-quotient), floor(quotient)) + 0;
}

Value run_multiply(const Call& call) {
  const Value& a = call[0];
  const Value& b = call[1];
  if (a.is_scalar() || b.is_scalar()) return run_elt_multiply(call);
  if (call.types[0].base == Base::kVector) {
    const int rows = a.count();
    const int columns = b.count();
    Numbers products(count_of(Sizes{rows, columns}));
    for (int i = 0; i < std::ssize(products); ++i) products[i] = a[i / columns] * b[i % columns];
    return {{rows, columns}, std::move(products)};
  }
  check_product_fits(call, a, b);
  return multiply_matrices(a, b);
}

Value run_minus(const Call& call) {
  const bool of_ints = call.result.base == Base::kInt;
  return call[0].map([&](const Number& number) { return of_ints ? 0 - number : -number; });
}

constexpr const char* kElementwiseOperands =
    "int(int, int); real(real, real); vector(real, vector); row_vector(real, row_vector); matrix(real, matrix); "
    "#1(vector|row_vector|matrix, real); vector(vector, vector); row_vector(row_vector, row_vector); "
    "matrix(matrix, matrix)";

constexpr ContainerFunction kOperatorTable[] = {
    {"add", kElementwiseOperands, run_add},
    {"subtract", kElementwiseOperands, run_subtract},
    {"elt_multiply", kElementwiseOperands, run_elt_multiply},
    {"elt_divide", kElementwiseOperands, run_divide},
    {"divide",
     "int(int, int); real(real, real); vector(real, vector); row_vector(real, row_vector); matrix(real, matrix); "
     "#1(vector|row_vector|matrix, real)",
     run_divide},
    {"multiply",
     "int(int, int); real(real, real); vector(real, vector); row_vector(real, row_vector); matrix(real, matrix); "
     "#1(vector|row_vector|matrix, real); real(row_vector, vector); matrix(vector, row_vector); "
     "row_vector(row_vector, matrix); vector(matrix, vector); matrix(matrix, matrix)",
     run_multiply},
    {"minus", "#1(int[...]|real[...]|vector[...]|row_vector[...]|matrix[...])", run_minus},
    {"plus", "#1(int|real|vector|row_vector|matrix)", [](const Call& call) { return call[0]; }},
    {"transpose", "row_vector(vector); vector(row_vector); matrix(matrix)",
     [](const Call& call) { return transposed(call[0]); }},
};

}  // namespace

void add_arithmetic(Library& library) { add_container_table(library, kOperatorTable); }

}  // namespace myriad::detail::stan
