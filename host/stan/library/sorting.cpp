#include "host/stan/library/sorting.hpp"

#include <fmt/format.h>

#include <bit>
#include <numeric>

#include "host/stan/library/container_calls.hpp"
#include "host/stan/library/row_operations.hpp"

namespace myriad::detail::stan {
namespace {

/// Batcher's merge exchange (Knuth, The Art of Computer Programming, 5.2.2): which places to compare, in turn.
void for_each_exchange(int count, const std::function<void(int, int)>& exchange) {
  const int half = static_cast<int>(std::bit_ceil(static_cast<unsigned>(count)) / 2);
  for (int p = half; p > 0; p /= 2) {
    for (int q = half, bit = 0, distance = p; q >= p; distance = q - p, q /= 2, bit = p) {
      for (int i = 0; i + distance < count; ++i) {
        if ((i & p) == bit) exchange(i, i + distance);
      }
    }
  }
}

/// Any NaN comes last.
Value rows_sorted_by_constants(const Numbers& keys, const Value& table) {
  std::vector<int> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return !std::isnan(keys[a].offset) && !(keys[a].offset >= keys[b].offset); });
  const int width = table.count() / table.rows();
  Numbers rows(table.count());
  for (int i = 0; i < table.count(); ++i) rows[i] = table[order[i / width] * width + i % width];
  return {table.sizes(), std::move(rows)};
}

Value sorted_elements(const Call& call, bool falling) {
  if (call.types[0].base != Base::kInt) check_has_no_nan(call, call[0]);
  Numbers numbers = copied_entries(call[0]);
  if (call[0].is_constant() && !numbers.empty()) {
    numbers = copied_entries(rows_sorted_by_constants(numbers, call[0]));
  } else {
    for_each_exchange(call[0].count(),
                      [&](int i, int j) { swap_rows_if(numbers[j] < numbers[i], &numbers[i], &numbers[j], 1); });
  }
  if (falling) std::ranges::reverse(numbers);
  return Value::list(std::move(numbers));
}

Value sorted_places(const Call& call, bool falling) {
  Numbers keys = copied_entries(call[0]);
  Numbers places(keys.size());
  for (size_t i = 0; i < keys.size(); ++i) {
    if (falling) keys[i] = -keys[i];
    places[i] = i + 1;
  }
  return rows_sorted_by(keys, Value::list(std::move(places)));
}

Value run_rank(const Call& call) {
  const int place = call[1].integer();
  if (place < 1 || place > call[0].count())
    call.fail_sizes(fmt::format("there is no element {} among {}", place, call[0].count()));
  Number below = 0;
  for (const Number& number : call[0].numbers()) below += (number < call[0][place - 1]).truth;
  return below;
}

/// Type 7 of Hyndman and Fan (1996).
Number quantile_of_sorted(const Value& sorted, const Number& share) {
  const int last = sorted.count() - 1;
  const Number place = share * last;
  const auto from = [&](int i) {
    const Number part = place - i;
    return i == last ? sorted[i] : Number::choose(part == 0, sorted[i], (1 - part) * sorted[i] + part * sorted[i + 1]);
  };
  if (place.is_constant()) return from(static_cast<int>(place.offset));
  Number found = from(0);
  for (int i = 1; i <= last; ++i) found = Number::choose(place >= i, from(i), found);
  return found;
}

Value run_quantile(const Call& call) {
  for (const Number& share : call[1].numbers())
    call.require(share >= 0 && share <= 1, [] { return "a probability must be from 0 to 1"; });
  if (call[0].count() == 0) return call[1].is_scalar() ? Value(Number(0)) : Value::list({});
  const Value sorted = sorted_elements(call, false);
  return call[1].map([&](const Number& share) { return quantile_of_sorted(sorted, share); });
}

constexpr ContainerFunction kSortingTable[] = {
    {"sort_asc", "#1(int[]|real[]|vector|row_vector)", [](const Call& call) { return sorted_elements(call, false); }},
    {"sort_desc", "#1(int[]|real[]|vector|row_vector)", [](const Call& call) { return sorted_elements(call, true); }},
    {"sort_indices_asc", "int[](real[]|vector|row_vector)",
     [](const Call& call) { return sorted_places(call, false); }},
    {"sort_indices_desc", "int[](real[]|vector|row_vector)",
     [](const Call& call) { return sorted_places(call, true); }},
    {"rank", "int(real[]|vector|row_vector, int)", run_rank},
    {"quantile", "real(data real[]|vector|row_vector, data real); real[](data real[]|vector|row_vector, data real[])",
     run_quantile},
};

}  // namespace

Value rows_sorted_by(const Numbers& keys, const Value& table) {
  if (table.count() == 0) return table;
  if (std::ranges::all_of(keys, &Number::is_constant)) return rows_sorted_by_constants(keys, table);
  const int width = table.count() / table.rows();
  Numbers rows = copied_entries(table);
  Numbers moved = keys;
  Numbers origins(keys.size());
  std::iota(origins.begin(), origins.end(), 0);
  for_each_exchange(table.rows(), [&](int i, int j) {
    const TracedMask swaps = moved[j] < moved[i] || (moved[j] == moved[i] && origins[j] < origins[i]);
    swap_rows_if(swaps, &moved[i], &moved[j], 1);
    swap_rows_if(swaps, &origins[i], &origins[j], 1);
    swap_rows_if(swaps, &rows[i * width], &rows[j * width], width);
  });
  return {table.sizes(), std::move(rows)};
}

void add_sorting(Library& library) { add_container_table(library, kSortingTable); }

}  // namespace myriad::detail::stan
