// Functions that make a container from a few numbers.
#include <fmt/format.h>

#include "host/stan/library/container_calls.hpp"
#include "host/stan/library/linear_algebra.hpp"

namespace myriad::detail::stan {
namespace {

Value run_rep_array(const Call& call) {
  const Value& element = call[0];
  Sizes sizes;
  for (const Value& size : call.arguments.subspan(1)) sizes.push_back(size.integer());
  sizes.insert(sizes.end(), element.sizes().begin(), element.sizes().end());
  Numbers numbers(count_of(sizes));
  for (int i = 0; i < std::ssize(numbers); ++i) numbers[i] = element[i % element.count()];
  return {std::move(sizes), std::move(numbers)};
}

std::optional<Type> type_of_rep_array(std::span<const Type> types) {
  if (types.size() < 2 || types.size() > 4) return std::nullopt;
  Type result = types[0];
  if (result.base == Base::kVoid || result.base == Base::kTuple || result.base == Base::kFunction) return std::nullopt;
  for (const Type& size : types.subspan(1)) {
    if (!size.is(Base::kInt)) return std::nullopt;
    ++result.array_rank;
  }
  return result;
}

Value run_rep_matrix(const Call& call) {
  const Value rows = run_rep_array(call);
  return call.types[0].base == Base::kVector ? transposed(rows) : rows;
}

Value run_zeros(const Call& call) { return Value::filled({call[0].integer()}, 0); }
Value run_ones(const Call& call) { return Value::filled({call[0].integer()}, 1); }

Value run_one_hot(const Call& call) {
  const int size = call[0].integer();
  const Number& place = call[1].number();
  call.require(place >= 1 && place <= size, [&] { return fmt::format("the place must be from 1 to {}", size); });
  Numbers numbers(count_of(Sizes{size}));
  for (int i = 0; i < size; ++i) numbers[i] = (place == i + 1).truth;
  return Value::list(std::move(numbers));
}

Value run_uniform_simplex(const Call& call) {
  const int size = call[0].integer();
  if (size < 1) throw Rejection(fmt::format("{}: the size must be 1 or more, not {}", call.name, size));
  return Value::filled({size}, 1.0 / size);
}

Value run_linspaced(const Call& call) {
  const int size = count_of(Sizes{call[0].integer()});
  const Number& low = call[1].number();
  const Number& high = call[2].number();
  call.require(-kInfinity < low && low <= high && high < kInfinity,
               [] { return "the ends must be finite, and the lower one first"; });
  Numbers numbers(size, high);
  for (int i = 0; i < size - 1; ++i) numbers[i] = low + i * ((high - low) / (size - 1));
  return Value::list(std::move(numbers));
}

/// The steps are equal, so the last may fall short. If there are too few ints, each is repeated equally often.
Value run_linspaced_ints(const Call& call) {
  const int size = count_of(Sizes{call[0].integer()});
  const int64_t low = call[1].integer();
  const int64_t range = call[2].integer() - low;
  if (range < 0) throw Rejection(call.name + ": the lower end must come first");
  Numbers numbers(size, low + range);
  for (int i = 0; size > 1 && i < size; ++i)
    numbers[i] = low + (range + 1 < size ? i / ((size + range) / (range + 1)) : i * (range / (size - 1)));
  return Value::list(std::move(numbers));
}

Value run_diag_matrix(const Call& call) {
  const int side = call[0].count();
  Numbers entries(count_of(Sizes{side, side}));
  for (int i = 0; i < side; ++i) entries[i * side + i] = call[0][i];
  return {{side, side}, std::move(entries)};
}

constexpr ContainerFunction kConstructorTable[] = {
    {"rep_array", "T[](T, int); T[,](T, int, int); T[,,](T, int, int, int)", run_rep_array, type_of_rep_array},
    {"rep_vector", "vector(real, int)", run_rep_array},
    {"rep_row_vector", "row_vector(real, int)", run_rep_array},
    {"rep_matrix", "matrix(real, int, int); matrix(vector|row_vector, int)", run_rep_matrix},
    {"zeros_array", "real[](int)", run_zeros},
    {"zeros_int_array", "int[](int)", run_zeros},
    {"zeros_vector", "vector(int)", run_zeros},
    {"zeros_row_vector", "row_vector(int)", run_zeros},
    {"ones_array", "real[](int)", run_ones},
    {"ones_int_array", "int[](int)", run_ones},
    {"ones_vector", "vector(int)", run_ones},
    {"ones_row_vector", "row_vector(int)", run_ones},
    {"one_hot_array", "real[](int, int)", run_one_hot},
    {"one_hot_int_array", "int[](int, int)", run_one_hot},
    {"one_hot_vector", "vector(int, int)", run_one_hot},
    {"one_hot_row_vector", "row_vector(int, int)", run_one_hot},
    {"linspaced_array", "real[](int, data real, data real)", run_linspaced},
    {"linspaced_int_array", "int[](int, int, int)", run_linspaced_ints},
    {"linspaced_vector", "vector(int, data real, data real)", run_linspaced},
    {"linspaced_row_vector", "row_vector(int, data real, data real)", run_linspaced},
    {"uniform_simplex", "vector(int)", run_uniform_simplex},
    {"identity_matrix", "matrix(int)", [](const Call& call) { return identity_of(call[0].integer()); }},
    {"diag_matrix", "matrix(vector)", run_diag_matrix},
};

}  // namespace

void add_constructors(Library& library) { add_container_table(library, kConstructorTable); }

}  // namespace myriad::detail::stan
