#include "host/base/archive.hpp"

#include <cstring>

namespace myriad::detail {

static_assert(std::endian::native == std::endian::little, "files hold little-endian numbers as they lie in memory");

std::vector<uint8_t> encode(const Record& record) {
  std::vector<uint8_t> bytes;
  const auto append = [&](const auto& item) {
    const uint64_t size = item.size();
    bytes.resize(bytes.size() + sizeof size);
    std::memcpy(&bytes[bytes.size() - sizeof size], &size, sizeof size);
    bytes.insert(bytes.end(), item.begin(), item.end());
  };
  for (const auto& [key, value] : record) {
    append(key);
    append(value);
  }
  return bytes;
}

Record decode(const std::vector<uint8_t>& bytes) {
  size_t at = 0;
  const auto take = [&](uint64_t size) {
    if (size > bytes.size() - at) throw InputError("the checkpoint's list of fields is cut short");
    at += size;
    return std::vector<uint8_t>(bytes.data() + at - size, bytes.data() + at);
  };
  const auto item = [&] {
    uint64_t size = 0;
    std::memcpy(&size, take(sizeof size).data(), sizeof size);
    return take(size);
  };
  Record record;
  while (at < bytes.size()) {
    const std::vector<uint8_t> key = item();
    record[std::string(key.begin(), key.end())] = item();
  }
  return record;
}

}  // namespace myriad::detail
