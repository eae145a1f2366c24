// The inner loops of linear algebra, for Numbers and for doubles. An algorithm is written once on these, and constants
// go through it as doubles, which is many times faster.
#pragma once

#include <algorithm>

#include "host/stan/values/value.hpp"

namespace myriad::detail::stan {

inline std::vector<double> plain_entries(const Value& constants) {
  std::vector<double> entries(constants.count());
  for (int i = 0; i < constants.count(); ++i) entries[i] = constants[i].offset;
  return entries;
}

inline Numbers copied_entries(const Value& value) { return {value.numbers().begin(), value.numbers().end()}; }

inline Value of_plain_entries(Sizes sizes, const std::vector<double>& entries) {
  return {std::move(sizes), Numbers(entries.begin(), entries.end())};
}

inline bool is_constant_zero(const Number& number) { return number.is_constant() && number.offset == 0; }

inline Number inner_product_of(const Number* a, const Number* b, int count) {
  Number total = 0;
  for (int i = 0; i < count; ++i) total += a[i] * b[i];
  return total;
}

inline double inner_product_of(const double* a, const double* b, int count) {
  double total = 0;
#pragma omp simd reduction(+ : total)
  for (int i = 0; i < count; ++i) total += a[i] * b[i];
  return total;
}

inline void subtract_multiple(Number* row, const Number& factor, const Number* other, int count) {
  for (int i = 0; i < count; ++i) row[i] -= factor * other[i];
}

inline void subtract_multiple(double* row, double factor, const double* other, int count) {
#pragma omp simd
  for (int i = 0; i < count; ++i) row[i] -= factor * other[i];
}

inline void swap_rows_if(const TracedMask& condition, Number* a, Number* b, int count) {
  for (int i = 0; i < count; ++i) {
    const Number first = a[i];
    a[i] = choose(condition, b[i], first).number();
    b[i] = choose(condition, first, b[i]).number();
  }
}

inline void swap_rows_if(const TracedMask& condition, double* a, double* b, int count) {
  if (condition.may_hold()) std::swap_ranges(a, a + count, b);
}

}  // namespace myriad::detail::stan
