#include <fmt/core.h>

#include "host/files/table.hpp"
#include "host/run/validate.hpp"
#include "myriad/ising.hpp"

namespace myriad {

std::vector<double> read_field_file(const std::string& path, int64_t rows, int64_t columns) {
  const detail::Table table = detail::read_table(path);
  for (const detail::Column& column : table.columns) table.require_finite(column);
  detail::require(std::ssize(table.lines) == rows && std::ssize(table.columns) == columns,
                  fmt::format("{} has {} rows of {} numbers, but the lattice is {}x{}", path, table.rows(),
                              table.columns.size(), rows, columns));
  std::vector<double> fields(rows * columns);
  for (int64_t i = 0; i < rows * columns; ++i) fields[i] = table.columns[i % columns].values[i / columns];
  return fields;
}

}  // namespace myriad
