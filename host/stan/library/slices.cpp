// Functions that take a part of a container, or join two.
#include <fmt/format.h>

#include "host/stan/library/container_calls.hpp"
#include "host/stan/library/linear_algebra.hpp"
#include "host/stan/library/row_operations.hpp"

namespace myriad::detail::stan {
namespace {

/// `count` places from `first` on, which counts from 1.
void check_slice(const Call& call, const char* what, int64_t first, int count, int size) {
  if (count < 0) call.fail_sizes(fmt::format("the number of {}s must be 0 or more, not {}", what, count));
  if (first >= 1 && first - 1 + count <= size) return;
  if (count == 1) call.fail_sizes(fmt::format("there is no {} {} among {}", what, first, size));
  if (count > size) call.fail_sizes(fmt::format("{} {}s are asked for, of only {}", count, what, size));
  call.fail_sizes(fmt::format("{} {}s from place {} on do not lie within the {}", count, what, first, size));
}

Value slice_of_elements(const Call& call, int64_t first, int count) {
  Sizes sizes = call[0].sizes();
  check_slice(call, "element", first, count, sizes[0]);
  const size_t width = call[0].count() / std::max(sizes[0], 1);
  const std::span<const Number> part = call[0].numbers().subspan((first - 1) * width, count * width);
  sizes[0] = count;
  return {std::move(sizes), {part.begin(), part.end()}};
}

Value run_tail(const Call& call) {
  const int count = call[1].integer();
  return slice_of_elements(call, int64_t{call[0].sizes()[0]} - count + 1, count);
}

Value run_reverse(const Call& call) {
  const Value& value = call[0];
  if (value.count() == 0) return value;
  const int width = value.count() / value.sizes()[0];
  Numbers numbers(value.count());
  for (int first = 0; first < value.count(); first += width)
    std::copy_n(&value[first], width, numbers.end() - first - width);
  return {value.sizes(), std::move(numbers)};
}

/// An array, a vector or a row vector, and then so many ints.
template <size_t kInts>
std::optional<Type> type_of_slice(std::span<const Type> types) {
  if (types.size() != kInts + 1 || types[0].rank() == 0 || types[0].is(Base::kMatrix) || types[0].base == Base::kTuple)
    return std::nullopt;
  for (const Type& type : types.subspan(1)) {
    if (!type.is(Base::kInt)) return std::nullopt;
  }
  return types[0];
}

/// As a vector, unless the call gives a matrix.
Value slice_of_matrix(const Call& call, int row, int column, int rows, int columns) {
  const Value& matrix = call[0];
  check_slice(call, "row", row, rows, matrix.rows());
  check_slice(call, "column", column, columns, matrix.columns());
  Numbers entries(static_cast<size_t>(rows) * columns);
  for (int i = 0; i < std::ssize(entries); ++i) entries[i] = matrix(row - 1 + i / columns, column - 1 + i % columns);
  return call.result.base == Base::kMatrix ? Value({rows, columns}, std::move(entries))
                                           : Value::list(std::move(entries));
}

/// Along the first axis. Their other sizes are the same.
Value joined_values(const Call& call, const Value& a, const Value& b) {
  Sizes sizes = a.sizes();
  const int64_t length = int64_t{sizes[0]} + b.sizes()[0];
  if (length > INT32_MAX) call.fail_sizes(fmt::format("the size {} is beyond the range of an int", length));
  sizes[0] = static_cast<int>(length);
  Numbers numbers;
  numbers.reserve(count_of(sizes));
  for (const Value* part : {&a, &b}) numbers.insert(numbers.end(), part->numbers().begin(), part->numbers().end());
  return {std::move(sizes), std::move(numbers)};
}

Value run_append_array(const Call& call) {
  const Value& a = call[0];
  const Value& b = call[1];
  if (a.sizes()[0] == 0) return b;
  if (b.sizes()[0] == 0) return a;
  const auto inner = [](const Value& array) { return std::span(array.sizes()).subspan(1); };
  if (!std::ranges::equal(inner(a), inner(b))) {
    call.fail_sizes(fmt::format("the elements' sizes must match, but are {} and {}", describe_sizes(inner(a)),
                                describe_sizes(inner(b))));
  }
  return joined_values(call, a, b);
}

std::optional<Type> type_of_append_array(std::span<const Type> types) {
  if (types.size() != 2) return std::nullopt;
  const Type& a = types[0];
  const Type& b = types[1];
  if (a.array_rank == 0 || a.array_rank != b.array_rank || a.base == Base::kTuple) return std::nullopt;
  if (a.base == b.base || (a.base == Base::kReal && b.base == Base::kInt)) return a;
  if (a.base == Base::kInt && b.base == Base::kReal) return b;
  return std::nullopt;
}

/// `across` names what must match if the result is a matrix.
Value stacked_rows(const Call& call, Value a, Value b, const char* across) {
  const auto rank = static_cast<size_t>(call.result.rank());
  for (Value* part : {&a, &b}) {
    if (part->sizes().size() < rank) *part = Value::stack({part, 1});
  }
  if (rank == 2) check_sizes_match(call, across, a.columns(), b.columns());
  return joined_values(call, a, b);
}

Value run_append_col(const Call& call) {
  return transposed(stacked_rows(call, transposed(call[0]), transposed(call[1]), "the numbers of rows"));
}

constexpr ContainerFunction kSliceTable[] = {
    {"head", "T[](T[], int); vector(vector, int); row_vector(row_vector, int)",
     [](const Call& call) { return slice_of_elements(call, 1, call[1].integer()); }, type_of_slice<1>},
    {"tail", "T[](T[], int); vector(vector, int); row_vector(row_vector, int)", run_tail, type_of_slice<1>},
    {"segment", "T[](T[], int, int); vector(vector, int, int); row_vector(row_vector, int, int)",
     [](const Call& call) { return slice_of_elements(call, call[1].integer(), call[2].integer()); }, type_of_slice<2>},
    {"reverse", "T[](T[]); vector(vector); row_vector(row_vector)", run_reverse, type_of_slice<0>},
    {"row", "row_vector(matrix, int)",
     [](const Call& call) { return slice_of_matrix(call, call[1].integer(), 1, 1, call[0].columns()); }},
    {"col", "vector(matrix, int)",
     [](const Call& call) { return slice_of_matrix(call, 1, call[1].integer(), call[0].rows(), 1); }},
    {"sub_row", "row_vector(matrix, int, int, int)",
     [](const Call& call) {
       return slice_of_matrix(call, call[1].integer(), call[2].integer(), 1, call[3].integer());
     }},
    {"sub_col", "vector(matrix, int, int, int)",
     [](const Call& call) {
       return slice_of_matrix(call, call[1].integer(), call[2].integer(), call[3].integer(), 1);
     }},
    {"block", "matrix(matrix, int, int, int, int)",
     [](const Call& call) {
       return slice_of_matrix(call, call[1].integer(), call[2].integer(), call[3].integer(), call[4].integer());
     }},
    {"diagonal", "vector(matrix)", [](const Call& call) { return Value::list(diagonal_of(call[0])); }},
    {"append_array", "T[](T[], T[])", run_append_array, type_of_append_array},
    {"append_row", "vector(real|vector, vector); vector(vector, real); matrix(row_vector|matrix, row_vector|matrix)",
     [](const Call& call) { return stacked_rows(call, call[0], call[1], "the numbers of columns"); }},
    {"append_col",
     "row_vector(real|row_vector, row_vector); row_vector(row_vector, real); matrix(vector|matrix, vector|matrix)",
     run_append_col},
};

}  // namespace

void add_slices(Library& library) { add_container_table(library, kSliceTable); }

}  // namespace myriad::detail::stan
