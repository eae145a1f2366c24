#pragma once

#include <string>

#include "host/ranks/team.hpp"

namespace myriad::detail {

/// An array of a checkpoint, whose shape is the same on any back end and team, and the window of it that this process
/// holds in its back end's memory.
struct StoredArray {
  std::string name;
  int64_t rows, columns;
  int element_bytes;  ///< 4 or 8
  Share own_rows, own_columns;
  void* data;               ///< the window's first element
  int64_t stride;           ///< elements from one of its rows to the next
  bool replicated = false;  ///< every member holds the same window
  bool optional = false;    ///< older checkpoints lack it, and loading one leaves it as it is
};

}  // namespace myriad::detail
