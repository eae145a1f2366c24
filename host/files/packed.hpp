// Files that come in gzip or zip form.
#pragma once

#include <string>
#include <string_view>

#include "kernels/cpu/machine.hpp"

namespace myriad::detail {

struct Unpacked {
  std::string bytes;
  std::string name;  ///< that it would have on disk, for its extension
};

/// By its first bytes.
bool is_packed(std::string_view bytes);

/// Whether this build has zlib.
bool can_unpack();

/// The one file within. Throws an InputError if it is damaged, or would take over a quarter of `memory`.
Unpacked unpack(std::string_view bytes, const std::string& name, const HostMemory& memory = host_memory());

}  // namespace myriad::detail
