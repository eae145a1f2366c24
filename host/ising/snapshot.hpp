// Pictures of a lattice, white for up.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "myriad/detail/lattice/lattice.hpp"
#include "myriad/result.hpp"

namespace myriad::detail {

/// What is pictured: a square lattice, or one layer of a cubic one.
struct Slice {
  uint32_t rows, columns;
};

/// `count` rows from `first`, a byte for each site.
using RowSource = std::function<std::vector<uint8_t>(int64_t first, int64_t count)>;

/// A PNG with a pixel for each spin. With an empty path it only reads the rows, as all members of a team must.
void write_snapshot(const RowSource& rows, const Slice& slice, const std::string& path);

/// At most `side` pixels each way. A larger lattice shows every so many rows, each averaged in blocks.
Picture make_picture(const RowSource& rows, const Slice& slice, int side);

}  // namespace myriad::detail
