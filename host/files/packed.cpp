#include "host/files/packed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <new>

#include "host/base/cancellation.hpp"
#include "host/base/validate.hpp"
#include "host/files/file.hpp"
#include "host/files/zip_directory.hpp"

#if defined(MYRIAD_HAS_ZLIB)
#include <zlib.h>
#endif

namespace myriad::detail {
namespace {

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

}  // namespace

bool is_packed(std::string_view bytes) {
  // The others begin an empty archive and a split one.
  return is_gzip(bytes) || bytes.starts_with("PK\3\4") || bytes.starts_with("PK\5\6") || bytes.starts_with("PK\7\x08");
}

#if defined(MYRIAD_HAS_ZLIB)
namespace {

class Inflater {
 public:
  /// zlib takes the wrapping of a stream from its size of window.
  static constexpr int kBare = -MAX_WBITS, kGzip = MAX_WBITS + 16;

  Inflater(int wrapping, const std::string& name, const HostMemory& memory) : name_(name), memory_(memory) {
    if (inflateInit2(&stream_, wrapping) != Z_OK) throw std::bad_alloc();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&stream_); }

  /// Takes one stream from the front of `packed`, and adds what it holds to `bytes`.
  void take_stream(std::string_view& packed, std::string& bytes) {
    inflateReset(&stream_);
    for (int status = Z_OK; status != Z_STREAM_END;) {
      stop_if_asked();
      const size_t offered = std::min(packed.size(), buffer_.size());
      stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));  // zlib only reads it
      stream_.avail_in = offered;
      stream_.next_out = reinterpret_cast<Bytef*>(buffer_.data());
      stream_.avail_out = buffer_.size();
      status = inflate(&stream_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) fail(status);
      packed.remove_prefix(offered - stream_.avail_in);
      const size_t made = buffer_.size() - stream_.avail_out;
      require_room(bytes.size() + made);
      bytes.append(buffer_, 0, made);
    }
  }

 private:
  [[noreturn]] void fail(int status) const {
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status == Z_BUF_ERROR) throw InputError(name_ + " is cut short: its compressed data end early");
    const std::string_view reason = stream_.msg == nullptr ? "it cannot be unpacked" : stream_.msg;
    throw InputError(
        fmt::format("{} is damaged: {}", name_, reason.ends_with(" check") ? "its checksum is wrong" : reason));
  }

  /// The same share as for a plain file, since parsing takes a few times the size of the text.
  void require_room(uint64_t size) const {
    const uint64_t limit = memory_.bytes / 4;
    if (size <= limit) return;
    throw InputError(fmt::format("{} unpacks to over {}, too large for the memory: {} {}", name_,
                                 format_bytes(static_cast<double>(limit)), memory_.bound,
                                 format_bytes(static_cast<double>(memory_.bytes))));
  }

  const std::string& name_;
  HostMemory memory_;
  std::string buffer_ = std::string(size_t{1} << 16, '\0');
  z_stream stream_{};
};

Unpacked unpack_gzip(std::string_view packed, const std::string& name, const HostMemory& memory) {
  Unpacked file{.name = extension_of(name) == ".gz" ? name.substr(0, name.size() - 3) : name};
  Inflater inflater(Inflater::kGzip, name, memory);
  while (is_gzip(packed)) inflater.take_stream(packed, file.bytes);
  // Writers of whole blocks pad with zeros.
  require(packed.find_first_not_of('\0') == std::string::npos, name + " is damaged: other bytes follow its gzip data");
  return file;
}

Unpacked unpack_zip(std::string_view archive, const std::string& name, const HostMemory& memory) {
  ZipEntry entry = sole_zip_entry(archive, name);
  Unpacked file{.name = entry.name};
  if (entry.deflated) {
    Inflater(Inflater::kBare, name, memory).take_stream(entry.stored, file.bytes);
  } else {
    file.bytes = entry.stored;
  }
  const uLong checksum = crc32_z(0, reinterpret_cast<const Bytef*>(file.bytes.data()), file.bytes.size());
  require(file.bytes.size() == entry.size && checksum == entry.checksum, name + " is damaged: its checksum is wrong");
  return file;
}

}  // namespace

bool can_unpack() { return true; }

Unpacked unpack(std::string_view bytes, const std::string& name, const HostMemory& memory) {
  constexpr size_t kTarMarkAt = 257;
  Unpacked file = is_gzip(bytes) ? unpack_gzip(bytes, name, memory) : unpack_zip(bytes, name, memory);
  const bool tar = file.bytes.size() > kTarMarkAt && file.bytes[kTarMarkAt - 1] == '\0' &&
                   file.bytes.compare(kTarMarkAt, 5, "ustar") == 0;
  require(!tar, name + " is a tar archive; unpack it first");
  return file;
}
#else
bool can_unpack() { return false; }

Unpacked unpack(std::string_view bytes, const std::string& name, const HostMemory&) {
  if (!is_gzip(bytes)) sole_zip_entry(bytes, name);  // which tells a workbook from an archive
  throw InputError(name + " is compressed, and this Myriad was built without zlib; unpack it first");
}
#endif

}  // namespace myriad::detail
