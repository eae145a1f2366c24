// Where a zip archive keeps its one file. The layout is that of PKWARE's APPNOTE, section 4.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace myriad::detail {

struct ZipEntry {
  std::string name;
  std::string_view stored;  ///< within the archive
  bool deflated;
  uint64_t size;  ///< when unpacked
  uint32_t checksum;
};

/// Folders, and what file managers leave in them, do not count. `name` is for messages.
ZipEntry sole_zip_entry(std::string_view archive, const std::string& name);

}  // namespace myriad::detail
