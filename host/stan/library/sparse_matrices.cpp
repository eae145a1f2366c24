// Compressed sparse rows: the values w, their columns v, and the place u where each row begins, all counted from 1.
#include <fmt/format.h>

#include "host/stan/library/container_calls.hpp"

namespace myriad::detail::stan {
namespace {

Value run_csr_extract(const Call& call) {
  const Value& matrix = call[0];
  if (!matrix.is_constant()) throw Untraceable("the places of the zeros in a matrix that depends on a parameter");
  Numbers values;
  Numbers columns;
  Numbers starts(count_of(Sizes{matrix.rows()}) + 1, 1);
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < matrix.columns(); ++j) {
      if (matrix(i, j).offset == 0) continue;
      values.push_back(matrix(i, j));
      columns.emplace_back(j + 1);
    }
    starts[i + 1] = values.size() + 1;
  }
  return Value::tuple(
      {Value::list(std::move(values)), Value::list(std::move(columns)), Value::list(std::move(starts))});
}

/// From 0, and checked. The arguments are the rows, the columns, w, v and u.
struct SparsePattern {
  int rows, columns;
  std::vector<int> places, starts;

  explicit SparsePattern(const Call& call) : rows(call[0].integer()), columns(call[1].integer()) {
    if (rows < 1 || columns < 1)
      throw Rejection(fmt::format("{}: the sizes must be 1 or more, not {} x {}", call.name, rows, columns));
    const int count = call[2].count();
    check_sizes_match(call, "the numbers of values and of column indices", count, call[3].count());
    check_sizes_match(call, "the number of rows, and that of row starts less 1,", rows, call[4].count() - 1);
    for (const Number& number : call[3].numbers()) {
      const int column = to_int(number);
      if (column < 1 || column > columns)
        call.fail_sizes(fmt::format("there is no column {} among {}", column, columns));
      places.push_back(column - 1);
    }
    for (const Number& number : call[4].numbers()) {
      const int start = to_int(number);
      if (start < (starts.empty() ? 1 : starts.back() + 1))
        call.fail_sizes(fmt::format("the row starts must rise from 1, but number {} is {}", starts.size() + 1, start));
      starts.push_back(start - 1);
    }
    check_sizes_match(call, "the number of values, and the last row start less 1,", count, starts.back());
  }
};

Value run_csr_to_dense(const Call& call) {
  const SparsePattern pattern(call);
  Sizes sizes{pattern.rows, pattern.columns};
  Numbers entries(count_of(sizes));
  for (int i = 0; i < pattern.rows; ++i) {
    for (int k = pattern.starts[i]; k < pattern.starts[i + 1]; ++k)
      entries[i * pattern.columns + pattern.places[k]] = call[2][k];
  }
  return {std::move(sizes), std::move(entries)};
}

Value run_csr_times_vector(const Call& call) {
  const SparsePattern pattern(call);
  check_sizes_match(call, "the matrix's columns and the vector's size", pattern.columns, call[5].count());
  Numbers products(pattern.rows);
  for (int i = 0; i < pattern.rows; ++i) {
    for (int k = pattern.starts[i]; k < pattern.starts[i + 1]; ++k)
      products[i] += call[2][k] * call[5][pattern.places[k]];
  }
  return Value::list(std::move(products));
}

template <size_t kMember>
Value run_csr_member(const Call& call) {
  return run_csr_extract(call).members()[kMember];
}

constexpr ContainerFunction kSparseTable[] = {
    {"csr_extract", "tuple(vector, int[], int[])(matrix)", run_csr_extract},
    {"csr_extract_w", "vector(matrix)", run_csr_member<0>},
    {"csr_extract_v", "int[](matrix)", run_csr_member<1>},
    {"csr_extract_u", "int[](matrix)", run_csr_member<2>},
    {"csr_to_dense_matrix", "matrix(int, int, vector, int[], int[])", run_csr_to_dense},
    {"csr_matrix_times_vector", "vector(int, int, vector, int[], int[], vector)", run_csr_times_vector},
};

}  // namespace

void add_sparse_matrices(Library& library) { add_container_table(library, kSparseTable); }

}  // namespace myriad::detail::stan
