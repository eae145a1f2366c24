// The _constrain, _jacobian and _unconstrain functions.
#include <fmt/format.h>

#include "host/stan/library/constraints.hpp"
#include "host/stan/library/library.hpp"
#include "host/stan/library/linear_algebra.hpp"

namespace myriad::detail::stan {
namespace {

constexpr const char* kTransformSuffixes[] = {"_constrain", "_jacobian", "_unconstrain"};

using BoundMember = std::optional<Value> Bounds::*;

Value transform_by_bounds(const Call& call, const std::vector<BoundMember>& given) {
  Bounds bounds;
  for (size_t i = 0; i < given.size(); ++i) bounds.*given[i] = call[i + 1];
  bounds.require_fit("the first argument of " + call.name, call[0].sizes());
  const bool frees = call.name.ends_with("_unconstrain");
  Number log_jacobian = 0;
  int element = 0;
  Value result = call[0].map([&](const Number& x) {
    const int i = element++;
    if (bounds.lower && bounds.upper)
      call.require(bounds.lower_at(i) < bounds.upper_at(i), [] { return "the lower bound must be below the upper"; });
    if (bounds.multiplier) call.require((*bounds.multiplier)[i] > 0, [] { return "the multiplier must be above 0"; });
    if (!frees) return bounds.constrain(i, x, log_jacobian);
    if (bounds.lower || bounds.upper)
      call.require(x >= bounds.lower_at(i) && x <= bounds.upper_at(i), [] { return "a value is outside its bounds"; });
    return bounds.unconstrain(i, x);
  });
  if (call.name.ends_with("_jacobian")) call.context.add_jacobian(log_jacobian);
  return result;
}

/// A value and its bounds, each of which is a number or has the value's type.
TypeRule rule_of_bounds(size_t bounds) {
  return [bounds](std::span<const Type> arguments) -> std::optional<Type> {
    const auto as_real = [](Type type) {
      if (type.base == Base::kInt) type.base = Base::kReal;
      return type;
    };
    if (arguments.size() != bounds + 1 || arguments[0].base == Base::kVoid || arguments[0].base >= Base::kTuple)
      return std::nullopt;
    for (const Type& bound : arguments.subspan(1)) {
      if (!bound.is_scalar() && as_real(bound) != as_real(arguments[0])) return std::nullopt;
    }
    return as_real(arguments[0]);
  };
}

/// By how much a constrained value is longer than the free one, along the rows and the columns.
Sizes growth_of(Constraint constraint, size_t rank) {
  using enum Constraint;
  const Sizes both{constraint == kSimplex || constraint == kSumToZero || constraint == kColumnStochastic ? 1 : 0,
                   constraint == kSumToZero || constraint == kRowStochastic ? 1 : 0};
  return {both.begin(), both.begin() + static_cast<ptrdiff_t>(rank)};
}

Value constrain_one(const Call& call, Constraint constraint, const Value& free) {
  Sizes sizes = free.sizes();
  const Sizes growth = growth_of(constraint, sizes.size());
  for (size_t axis = 0; axis < sizes.size(); ++axis) sizes[axis] += growth[axis];
  if (call.count() > 1) sizes = {call[1].integer(), call[call.count() - 1].integer()};
  count_of(sizes);
  const ConstrainedSet set(constraint, sizes);
  if (const int64_t needed = std::ssize(set.leading_elements()); needed != free.count())
    call.fail_sizes(
        fmt::format("a {} matrix needs {} free numbers, not {}", describe_sizes(sizes), needed, free.count()));
  Number log_jacobian = 0;
  Value result = set.constrain(transposed(free).numbers(), log_jacobian);
  if (call.name.ends_with("_jacobian")) call.context.add_jacobian(log_jacobian);
  return result;
}

Value unconstrain_one(const Call& call, Constraint constraint, const Value& value) {
  const ConstrainedSet set(constraint, value.sizes());
  const bool flattens = call.result.base_rank() < call.types[0].base_rank();
  if (flattens && constraint != Constraint::kCholeskyFactorCov && value.rows() != value.columns())
    call.fail_sizes("the matrix must be square, not " + describe_sizes(value.sizes()));
  set.check(value, call.context.tolerance(), [&](const TracedMask& holds, const char* expected) {
    call.require(holds, [&] { return std::string("the argument must ") + expected; });
  });
  Numbers free = set.unconstrain(value);
  if (call.result.base != Base::kMatrix) return Value::list(std::move(free));
  const Sizes growth = growth_of(constraint, 2);
  return transposed({{value.columns() - growth[1], value.rows() - growth[0]}, std::move(free)});
}

Value transform_each(const Call& call, Constraint constraint, const Value& value, int array_rank) {
  if (array_rank == 0)
    return (call.name.ends_with("_unconstrain") ? unconstrain_one : constrain_one)(call, constraint, value);
  if (value.sizes()[0] == 0) return Value::filled(Sizes(array_rank + call.result.base_rank()), 0);
  std::vector<Value> elements(value.sizes()[0]);
  for (int i = 0; i < std::ssize(elements); ++i)
    elements[i] = transform_each(call, constraint, value.element(i), array_rank - 1);
  return Value::stack(elements);
}

/// An array of `from`, and so many ints, give a like array of `to`.
TypeRule rule_of_sets(Base from, Base to, size_t ints) {
  return [=](std::span<const Type> arguments) -> std::optional<Type> {
    if (arguments.size() != ints + 1 || arguments[0].base != from) return std::nullopt;
    for (const Type& size : arguments.subspan(1)) {
      if (!size.is(Base::kInt)) return std::nullopt;
    }
    return Type{to, arguments[0].array_rank};
  };
}

}  // namespace

void add_transforms(Library& library) {
  using enum Constraint;
  using Base::kMatrix, Base::kVector;
  const std::pair<std::string, std::vector<BoundMember>> bounded[] = {
      {"lower_bound", {&Bounds::lower}},
      {"upper_bound", {&Bounds::upper}},
      {"lower_upper_bound", {&Bounds::lower, &Bounds::upper}},
      {"offset_multiplier", {&Bounds::offset, &Bounds::multiplier}}};
  const struct {
    std::string name;
    Constraint constraint;
    Base free, value;
    size_t sizes;
  } sets[] = {{"ordered", kOrdered, kVector, kVector, 0},
              {"positive_ordered", kPositiveOrdered, kVector, kVector, 0},
              {"simplex", kSimplex, kVector, kVector, 0},
              {"unit_vector", kUnitVector, kVector, kVector, 0},
              {"sum_to_zero", kSumToZero, kVector, kVector, 0},
              {"sum_to_zero", kSumToZero, kMatrix, kMatrix, 0},
              {"stochastic_column", kColumnStochastic, kMatrix, kMatrix, 0},
              {"stochastic_row", kRowStochastic, kMatrix, kMatrix, 0},
              {"cholesky_factor_corr", kCholeskyFactorCorr, kVector, kMatrix, 1},
              {"cholesky_factor_cov", kCholeskyFactorCov, kVector, kMatrix, 2},
              {"corr_matrix", kCorrMatrix, kVector, kMatrix, 1},
              {"cov_matrix", kCovMatrix, kVector, kMatrix, 1}};
  for (const std::string suffix : kTransformSuffixes) {
    for (const auto& each : bounded) {
      const std::vector<BoundMember>& given = each.second;
      library.add(
          each.first + suffix, given.size() == 1 ? "T(T, real|T)" : "T(T, real|T, real|T)",
          [given](const Call& call) { return transform_by_bounds(call, given); }, rule_of_bounds(given.size()));
    }
    for (const auto& set : sets) {
      const bool frees = suffix == "_unconstrain";
      const Base from = frees ? set.value : set.free;
      const Base to = frees ? set.free : set.value;
      const size_t ints = frees ? 0 : set.sizes;
      library.add(
          set.name + suffix,
          fmt::format("{}[...]({}[...]{}{})", to_string({to}), to_string({from}), ints > 0 ? ", int" : "",
                      ints > 1 ? ", int" : ""),
          [constraint = set.constraint](const Call& call) {
            return transform_each(call, constraint, call[0], call.types[0].array_rank);
          },
          rule_of_sets(from, to, ints));
    }
  }
}

}  // namespace myriad::detail::stan
