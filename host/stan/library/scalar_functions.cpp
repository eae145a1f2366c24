// Stan's functions of single numbers, most of which also go through containers.
#include <fmt/format.h>

#include <algorithm>

#include "host/stan/library/power.hpp"
#include "host/stan/library/scalar_calls.hpp"
#include "myriad/model/distributions/bessel.hpp"
#include "myriad/model/distributions/normal_functions.hpp"

namespace myriad::detail::stan {
namespace {
namespace scalar_functions {

using namespace domains;
namespace f = formulas;

enum class Gives : uint8_t { kReal, kInt, kIntForInts };

struct Row {
  const char* name;
  ScalarFormula formula;
  ScalarArgument arguments[3] = {{"the argument"}};
  Gives gives = Gives::kReal;
  ScalarRelation relation{};
};

/// A floor or a comparison may follow, so the log or root of a whole number is whole where it should be.
Number exact_for_ints(const Number& argument, const Number& result) {
  if (!argument.is_integer()) return result;
  const Number nearest = floor(result + 0.5);
  return select(abs(result - nearest) < 1e-11, nearest, result);
}

// Constants take the C library's functions, which round best.
#define MYRIAD_OR_C(name, ...) MYRIAD_OF_ELEMENTS(x[0].is_constant() ? std::name(x[0].offset) : __VA_ARGS__)
#define MYRIAD_C_UNARY(name) #name, MYRIAD_OR_C(name, f::name(x[0]))
#define MYRIAD_C_BINARY(name)                                                                              \
  #name, MYRIAD_OF_ELEMENTS(x[0].is_constant() && x[1].is_constant() ? std::name(x[0].offset, x[1].offset) \
                                                                     : f::name(x[0], x[1]))
#define MYRIAD_UNARY(prefix, name) #name, MYRIAD_OF_ELEMENTS(prefix name(x[0]))
#define MYRIAD_BINARY(prefix, name) #name, MYRIAD_OF_ELEMENTS(prefix name(x[0], x[1]))

constexpr ScalarArgument kFirst{"the first argument"}, kSecond{"the second argument"}, kThird{"the third argument"};
constexpr ScalarArgument kOrder{"the order", kInt}, kFactors{"the number of factors", kCount};
constexpr ScalarArgument kProbability{"the probability", kUnit};
constexpr ScalarArgument kFirstInt{"the first argument", kInt}, kSecondInt{"the second argument", kInt};
constexpr Interval kFromMinusOne{-1, kInfinity, "at least -1"};

constexpr ScalarArgument within(Interval domain) { return {"the argument", domain}; }

/// These go through containers.
constexpr Row kElementwise[] = {
    {MYRIAD_UNARY(, abs), {within(kAny)}, Gives::kIntForInts},
    {MYRIAD_UNARY(, floor)},
    {MYRIAD_C_UNARY(ceil)},
    {MYRIAD_C_UNARY(round)},
    {MYRIAD_C_UNARY(trunc)},
    {MYRIAD_C_BINARY(fmod), {kFirst, kSecond}},
    {MYRIAD_BINARY(f::, fdim), {kFirst, kSecond}},
    {MYRIAD_BINARY(f::, fmin), {kFirst, kSecond}},
    {MYRIAD_BINARY(f::, fmax), {kFirst, kSecond}},

    {MYRIAD_UNARY(, sqrt)},
    {MYRIAD_UNARY(, square)},
    {"cbrt", MYRIAD_OR_C(cbrt, exact_for_ints(x[0], f::cbrt(x[0])))},
    {MYRIAD_UNARY(f::, inv)},
    {MYRIAD_UNARY(f::, inv_sqrt)},
    {MYRIAD_UNARY(f::, inv_square)},
    {"pow", MYRIAD_OF_ELEMENTS(power(x[0], x[1])), {{"the base"}, {"the exponent"}}},
    {"ldexp", MYRIAD_OF_ELEMENTS(x[0] * power(2, x[1])), {kFirst, {"the exponent", kInt}}},
    {MYRIAD_C_BINARY(hypot), {kFirst, kSecond}},
    {MYRIAD_UNARY(, exp)},
    {MYRIAD_UNARY(, expm1)},
    {"exp2", MYRIAD_OF_ELEMENTS(power(2, x[0]))},
    {MYRIAD_UNARY(, log)},
    {"log2", MYRIAD_OR_C(log2, exact_for_ints(x[0], f::log2(x[0])))},
    {"log10", MYRIAD_OR_C(log10, exact_for_ints(x[0], f::log10(x[0])))},
    {MYRIAD_UNARY(, log1p), {within(kFromMinusOne)}},
    {MYRIAD_UNARY(f::, log1m), {within({-kInfinity, 1, "at most 1"})}},

    {MYRIAD_UNARY(, sin)},
    {MYRIAD_UNARY(, cos)},
    {MYRIAD_C_UNARY(tan)},
    {MYRIAD_C_UNARY(asin)},
    {MYRIAD_C_UNARY(acos)},
    {MYRIAD_UNARY(, atan)},
    {MYRIAD_C_BINARY(atan2), {kFirst, kSecond}},
    {MYRIAD_C_UNARY(sinh)},
    {MYRIAD_C_UNARY(cosh)},
    {MYRIAD_UNARY(, tanh)},
    {MYRIAD_C_UNARY(asinh)},
    {MYRIAD_C_UNARY(acosh), {within({1, kInfinity, "at least 1"})}},
    {MYRIAD_C_UNARY(atanh), {within({-1, 1, "from -1 to 1"})}},

    {MYRIAD_UNARY(, log1p_exp)},
    {MYRIAD_UNARY(newer::, log1m_exp)},
    {MYRIAD_BINARY(, log_sum_exp), {kFirst, kSecond}},
    {MYRIAD_BINARY(f::, log_diff_exp), {kFirst, kSecond}},
    {"lmultiply", MYRIAD_OF_ELEMENTS(multiply_log(x[0], x[1])), {kFirst, kSecond}},
    {MYRIAD_UNARY(, logit)},
    {MYRIAD_UNARY(, inv_logit)},
    {MYRIAD_UNARY(newer::, log_inv_logit)},
    {MYRIAD_UNARY(f::, log1m_inv_logit)},
    {MYRIAD_BINARY(f::, log_inv_logit_diff), {kFirst, kSecond}},
    {MYRIAD_UNARY(f::, inv_cloglog)},
    {MYRIAD_BINARY(f::, binary_log_loss), {{"the outcome", kInt}, {"the probability"}}},

    {MYRIAD_UNARY(, erf)},
    {MYRIAD_UNARY(, erfc)},
    {MYRIAD_UNARY(f::, inv_erfc), {within({0, 2, "from 0 to 2"})}},
    {"Phi", MYRIAD_OF_ELEMENTS(normal_cdf(x[0]))},
    {"Phi_approx", MYRIAD_OF_ELEMENTS(f::phi_approx(x[0]))},
    {"inv_Phi", MYRIAD_OF_ELEMENTS(f::std_normal_qf(x[0])), {kProbability}},
    {MYRIAD_UNARY(f::, std_normal_qf), {kProbability}},
    {MYRIAD_UNARY(f::, std_normal_log_qf), {{"the log probability", {-kInfinity, 0, "at most 0"}}}},
    {MYRIAD_BINARY(f::, owens_t), {kFirst, kSecond}},

    {"lgamma", MYRIAD_OF_ELEMENTS(f::log_abs_gamma(x[0]))},
    {"tgamma",
     MYRIAD_OR_C(tgamma, f::tgamma(x[0])),
     {within(kAny)},
     Gives::kReal,
     MYRIAD_RELATION("the argument must not be 0 or a negative whole number", !f::is_pole(x[0]))},
    {MYRIAD_UNARY(f::, digamma)},
    {MYRIAD_UNARY(f::, trigamma)},
    {MYRIAD_BINARY(f::, lmgamma), {{"the dimension", kInt}, kSecond}},
    {MYRIAD_BINARY(f::, beta), {kFirst, kSecond}},
    {MYRIAD_BINARY(, lbeta), {{kFirst.name, kFromZero}, {kSecond.name, kFromZero}}},
    {"lchoose",
     MYRIAD_OF_ELEMENTS(lchoose(x[0], x[1]) + f::nan_unless<Number>(x[1] >= -1 && x[1] <= x[0] + 1)),
     {{kFirst.name, kFromMinusOne}, {kSecond.name, kFromMinusOne}},
     Gives::kReal,
     MYRIAD_RELATION("the second argument must be at most 1 above the first", !(x[1] > x[0] + 1))},
    {MYRIAD_BINARY(f::, choose), {{kFirst.name, kCount}, {kSecond.name, kCount}}, Gives::kInt},
    {MYRIAD_BINARY(f::, rising_factorial), {kFirst, kFactors}, Gives::kIntForInts},
    {MYRIAD_BINARY(f::, falling_factorial), {kFirst, kFactors}, Gives::kIntForInts},
    {MYRIAD_BINARY(f::, log_rising_factorial), {{kFirst.name, kAboveZero}, kSecond}},
    {MYRIAD_BINARY(f::, log_falling_factorial), {{kFirst.name, kAboveZero}, kSecond}},
    {MYRIAD_BINARY(f::, gamma_p), {{"the shape", kAboveZero}, {"the bound", kFromZero}}},
    {MYRIAD_BINARY(f::, gamma_q), {{"the shape", kAboveZero}, {"the bound", kFromZero}}},

    {MYRIAD_BINARY(f::, bessel_first_kind), {kOrder, within(kAny)}},
    {MYRIAD_BINARY(f::, bessel_second_kind), {kOrder, within(kAboveZero)}},
    {MYRIAD_BINARY(f::, modified_bessel_first_kind), {kOrder, within(kFinite)}},
    {MYRIAD_BINARY(f::, modified_bessel_second_kind), {kOrder, within(kAboveZero)}},
    {MYRIAD_BINARY(f::, log_modified_bessel_first_kind), {{"the order", kFromMinusOne}, within(kFromZero)}},
    {MYRIAD_UNARY(f::, lambert_w0), {within({-0.36787944117144233, kInfinity, "at least -1 / e"})}},
    {MYRIAD_UNARY(f::, lambert_wm1), {within({-0.36787944117144233, 0, "from -1 / e to 0"})}},
};

#define MYRIAD_LOGICAL(name, op) {name, MYRIAD_OF_ELEMENTS((x[0] op x[1]).truth), {kFirst, kSecond}, Gives::kInt}

/// These take scalars alone.
constexpr Row kOfScalars[] = {
    {"pi", MYRIAD_OF_ELEMENTS(kPi), {}},
    {"e", MYRIAD_OF_ELEMENTS(std::exp(1.0)), {}},
    {"sqrt2", MYRIAD_OF_ELEMENTS(std::sqrt(2.0)), {}},
    {"log2", MYRIAD_OF_ELEMENTS(f::kLogTwo), {}},
    {"log10", MYRIAD_OF_ELEMENTS(std::log(10.0)), {}},
    {"machine_precision", MYRIAD_OF_ELEMENTS(0x1p-52), {}},
    {"not_a_number", MYRIAD_OF_ELEMENTS(kNotANumber), {}},
    {"positive_infinity", MYRIAD_OF_ELEMENTS(kInfinity), {}},
    {"negative_infinity", MYRIAD_OF_ELEMENTS(-kInfinity), {}},

    {"step", MYRIAD_OF_ELEMENTS((!(x[0] < 0)).truth)},
    {"int_step", MYRIAD_OF_ELEMENTS((x[0] > 0).truth), {within(kAny)}, Gives::kInt},
    {"is_nan", MYRIAD_OF_ELEMENTS((x[0] != x[0]).truth), {within(kAny)}, Gives::kInt},
    {"is_inf", MYRIAD_OF_ELEMENTS((abs(x[0]) == kInfinity).truth), {within(kAny)}, Gives::kInt},
    MYRIAD_LOGICAL("logical_eq", ==),
    MYRIAD_LOGICAL("logical_neq", !=),
    MYRIAD_LOGICAL("logical_lt", <),
    MYRIAD_LOGICAL("logical_lte", <=),
    MYRIAD_LOGICAL("logical_gt", >),
    MYRIAD_LOGICAL("logical_gte", >=),
    {"logical_negation", MYRIAD_OF_ELEMENTS((x[0] == 0).truth), {within(kInt)}, Gives::kInt},
    {"logical_and", MYRIAD_OF_ELEMENTS((x[0] != 0 && x[1] != 0).truth), {kFirstInt, kSecondInt}, Gives::kInt},
    {"logical_or", MYRIAD_OF_ELEMENTS((x[0] != 0 || x[1] != 0).truth), {kFirstInt, kSecondInt}, Gives::kInt},
    {"min", MYRIAD_OF_ELEMENTS(f::lesser(x[0], x[1])), {kFirstInt, kSecondInt}, Gives::kInt},
    {"max", MYRIAD_OF_ELEMENTS(f::greater(x[0], x[1])), {kFirstInt, kSecondInt}, Gives::kInt},
    {"modulus",
     MYRIAD_OF_ELEMENTS(f::fmod(x[0], x[1])),
     {kFirstInt, kSecondInt},
     Gives::kInt,
     MYRIAD_RELATION("an int cannot be divided by 0", x[1] != 0)},

    {"log_mix", MYRIAD_OF_ELEMENTS(log_mix(x[0], x[1], x[2])), {{"the weight", kUnit}, kSecond, kThird}},
    {"inc_beta",
     MYRIAD_OF_ELEMENTS(f::inc_beta(x[0], x[1], x[2])),
     {{"the first shape", kFiniteFromZero}, {"the second shape", kFiniteFromZero}, {"the bound", kUnit}}},
    {"inv_inc_beta",
     MYRIAD_OF_ELEMENTS(f::inv_inc_beta(x[0], x[1], x[2])),
     {{"the first shape", kPositive}, {"the second shape", kPositive}, kProbability}},
    {"hypergeometric_1F0",
     MYRIAD_OF_ELEMENTS(f::hypergeometric_1f0(x[0], x[1])),
     {kFirst, {kSecond.name, {-kInsideUnit.high, kInsideUnit.high, "above -1 and below 1"}}}},
};

#undef MYRIAD_OR_C
#undef MYRIAD_C_UNARY
#undef MYRIAD_C_BINARY
#undef MYRIAD_UNARY
#undef MYRIAD_BINARY
#undef MYRIAD_LOGICAL

constexpr Row kFma{"fma", MYRIAD_OF_ELEMENTS(x[0] * x[1] + x[2]), {kFirst, kSecond, kThird}};
constexpr Row kToInt{
    "to_int", MYRIAD_OF_ELEMENTS(x[0].is_integer() ? x[0] : f::trunc(x[0])), {within(kAny)}, Gives::kInt};

Implementation implementation_of(const Row& row) {
  return [&row](const Call& call) {
    ElementwiseCall each(call, row.arguments, true);
    return each.map([&](Elements x) {
      each.check(row.relation);
      return row.formula(x);
    });
  };
}

/// Containers of reals must be of one type, and an array of ints must have as many axes.
std::optional<Type> elementwise_type(const Row& row, std::span<const Type> types) {
  if (types.size() != named_arguments(row.arguments).size()) return {};
  std::optional<Type> of_reals;
  int rank = 0;
  bool all_ints = true;
  for (size_t k = 0; k < types.size(); ++k) {
    const Type& type = types[k];
    const bool needs_int = row.arguments[k].domain.is_int;
    if (type.base < Base::kInt || type.base > (needs_int ? Base::kInt : Base::kMatrix)) return {};
    all_ints = all_ints && type.base == Base::kInt;
    if (type.is_scalar()) continue;
    if (rank > 0 && type.rank() != rank) return {};
    rank = type.rank();
    if (needs_int) continue;
    const Type promoted{std::max(type.base, Base::kReal), type.array_rank};
    if (of_reals.value_or(promoted) != promoted) return {};
    of_reals = promoted;
  }
  if (row.gives != Gives::kReal && all_ints) return Type{Base::kInt, rank};
  return of_reals.value_or(Type{Base::kReal, rank});
}

std::string scalar_signature(const Row& row) {
  std::string arguments;
  for (const ScalarArgument& argument : named_arguments(row.arguments))
    arguments += std::string(arguments.empty() ? "" : ", ") + (argument.domain.is_int ? "int" : "real");
  return (row.gives == Gives::kInt ? "int(" : "real(") + arguments + ")";
}

}  // namespace scalar_functions
}  // namespace

void add_scalar_functions(Library& library) {
  using namespace scalar_functions;
  for (const auto& row : kElementwise) {
    library.add(row.name, scalar_signature(row) + ", or the same for each element of containers of one shape",
                implementation_of(row), [&row](std::span<const Type> types) { return elementwise_type(row, types); });
  }
  for (const auto& row : kOfScalars) library.add(row.name, scalar_signature(row), implementation_of(row));
  library.add(
      "fma",
      "real(real, real, real); vector(real|vector, real|vector, real|vector); "
      "row_vector(real|row_vector, real|row_vector, real|row_vector); matrix(real|matrix, real|matrix, real|matrix)",
      implementation_of(kFma));
  std::string to_int = "int(int); int(data real)";
  for (std::string commas; commas.size() < 8; commas += ',')
    to_int += fmt::format("; int[{0}](int[{0}]); int[{0}](data real[{0}])", commas);
  library.add("to_int", to_int, implementation_of(kToInt));
}

}  // namespace myriad::detail::stan
