// The sizes of containers, and conversions between them. Stan reads a matrix by columns, and an array by rows.
#include <fmt/format.h>

#include "host/stan/library/container_calls.hpp"
#include "host/stan/library/linear_algebra.hpp"
#include "host/stan/library/row_operations.hpp"

namespace myriad::detail::stan {
namespace {

/// A row vector has one row, and a vector one column.
Sizes sizes_as_matrix(const Call& call) {
  const Value& value = call[0];
  if (value.sizes().size() == 2) return value.sizes();
  return call.types[0].base == Base::kVector ? Sizes{value.count(), 1} : Sizes{1, value.count()};
}

Value run_size(const Call& call) { return Number(call.types[0].array_rank > 0 ? call[0].sizes()[0] : call[0].count()); }

Value run_dims(const Call& call) {
  const Type& type = call.types[0];
  Sizes sizes = call[0].sizes();
  if (type.base == Base::kVector) sizes.push_back(1);
  if (type.base == Base::kRowVector) sizes.insert(sizes.end() - 1, 1);
  // In Stan, an empty array does not know its elements' sizes.
  const auto empty = std::find(sizes.begin(), sizes.begin() + type.array_rank, 0);
  if (empty - sizes.begin() < type.array_rank) sizes.erase(empty + 1, sizes.end());
  return Value::list({sizes.begin(), sizes.end()});
}

std::optional<Type> type_of_num_elements(std::span<const Type> types) {
  if (types.size() != 1 || types[0].rank() == 0 || types[0].base == Base::kTuple) return std::nullopt;
  return Type{Base::kInt};
}

Value flattened_as_in_stan(const Call& call) {
  if (call[0].sizes().size() == 1) return call[0];
  return Value::list(copied_entries(call.types[0].base == Base::kMatrix ? transposed(call[0]) : call[0]));
}

Value run_to_matrix(const Call& call) {
  if (call.count() == 1 && call.types[0].array_rank > 0 && call[0].rows() == 0) return {{0, 0}, {}};
  if (call.count() == 1) return {sizes_as_matrix(call), copied_entries(call[0])};
  const Sizes sizes{call[1].integer(), call[2].integer()};
  if (count_of(sizes) != call[0].count())
    call.fail_sizes(fmt::format("{} elements cannot make a matrix of {}", call[0].count(), describe_sizes(sizes)));
  Numbers entries = copied_entries(flattened_as_in_stan(call));
  const bool by_columns = call.count() == 3 || call[3].integer() != 0;
  return by_columns ? transposed({{sizes[1], sizes[0]}, std::move(entries)}) : Value(sizes, std::move(entries));
}

constexpr ContainerFunction kConversionTable[] = {
    {"size", "int(int[...]|real[...]|vector[...]|row_vector[...]|matrix[...])", run_size},
    {"dims", "int[](int[...]|real[...]|vector[...]|row_vector[...]|matrix[...])", run_dims},
    {"num_elements", "int(an array, a vector, a row vector or a matrix)",
     [](const Call& call) -> Value { return Number(call[0].count()); }, type_of_num_elements},
    {"rows", "int(vector|row_vector|matrix)",
     [](const Call& call) -> Value { return Number(sizes_as_matrix(call)[0]); }},
    {"cols", "int(vector|row_vector|matrix)",
     [](const Call& call) -> Value { return Number(sizes_as_matrix(call)[1]); }},
    {"to_vector", "vector(vector|row_vector|matrix|real[])", flattened_as_in_stan},
    {"to_row_vector", "row_vector(vector|row_vector|matrix|real[])", flattened_as_in_stan},
    {"to_array_1d",
     "int[](int[]|int[,]|int[,,]|int[,,,]|int[,,,,]|int[,,,,,]|int[,,,,,,]|int[,,,,,,,]|int[,,,,,,,,]); "
     "real[](vector|row_vector|matrix|real[]|real[,]|real[,,]|real[,,,]|real[,,,,]|real[,,,,,]|real[,,,,,,]|"
     "real[,,,,,,,]|real[,,,,,,,,])",
     flattened_as_in_stan},
    {"to_array_2d", "real[,](matrix)", [](const Call& call) { return call[0]; }},
    {"to_matrix",
     "matrix(vector|row_vector|matrix|row_vector[]|real[,]); matrix(vector|row_vector|matrix|real[], int, int); "
     "matrix(vector|row_vector|matrix|real[], int, int, int)",
     run_to_matrix},
};

}  // namespace

void add_containers(Library& library) {
  add_container_table(library, kConversionTable);
  for (const auto add : {add_constructors, add_slices, add_reductions, add_sorting}) add(library);
}

}  // namespace myriad::detail::stan
