// The checkpoint file; docs/formats.md gives its layout. Each member of a team writes and reads its own part.
#pragma once

#include <string>
#include <vector>

#include "host/base/archive.hpp"
#include "host/files/file.hpp"
#include "host/ranks/stored_array.hpp"
#include "kernels/backend.hpp"

namespace myriad::detail {

/// Replaces `path` at once, and only when the new file is safely on disk.
void write_checkpoint(const std::string& path, Record record, const std::vector<StoredArray>& arrays, Backend& backend,
                      const Team& team);

class Checkpoint {
 public:
  /// Throws an InputError that says why a file is refused.
  explicit Checkpoint(const std::string& path);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] Archive archive() { return {record_, Archive::Direction::kLoad}; }
  [[nodiscard]] bool has_array(const std::string& name) const;
  /// Throws an InputError if an array has another size, or is missing and not optional.
  void load(const std::vector<StoredArray>& arrays, Backend& backend);

 private:
  std::string path_;
  File file_;
  Record record_;
  int64_t arrays_begin_ = 0;
};

}  // namespace myriad::detail
