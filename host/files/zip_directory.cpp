#include "host/files/zip_directory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "host/base/validate.hpp"
#include "host/files/text.hpp"
#include "myriad/errors.hpp"

namespace myriad::detail {
namespace {

/// Takes little-endian fields in turn, and never reads past the end.
class ZipCursor {
 public:
  ZipCursor(std::string_view bytes, uint64_t start, const std::string& name) : rest_(bytes), name_(name) {
    take(start);
  }

  std::string_view take(uint64_t count) {
    if (count > rest_.size()) fail();
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  uint64_t number(int width) {
    const std::string_view bytes = take(width);
    uint64_t value = 0;
    while (width-- > 0) value = value << 8 | static_cast<unsigned char>(bytes[width]);
    return value;
  }

  /// Takes a record's signature, and then passes over `unused` bytes.
  void enter(std::string_view signature, int unused) {
    if (take(signature.size()) != signature) fail();
    take(unused);
  }

  [[nodiscard]] size_t left() const { return rest_.size(); }

 private:
  [[noreturn]] void fail() const {
    throw InputError(name_ + " is damaged: its zip directory does not fit its contents");
  }

  std::string_view rest_;
  const std::string& name_;
};

struct ZipListing {
  uint64_t flags, method, checksum, stored_size, size, offset;
  std::string name;
};

/// Only the central directory is sure to have the sizes: a writer to a pipe puts them after the data.
ZipListing take_zip_listing(ZipCursor& directory, const std::string& name) {
  constexpr uint64_t kZip64Tag = 1;
  directory.enter("PK\1\2", 4);
  ZipListing listing{.flags = directory.number(2), .method = directory.number(2)};
  directory.take(4);
  listing.checksum = directory.number(4);
  listing.stored_size = directory.number(4);
  listing.size = directory.number(4);
  const uint64_t name_size = directory.number(2);
  const uint64_t extras_size = directory.number(2);
  const uint64_t comment_size = directory.number(2);
  directory.take(8);
  listing.offset = directory.number(4);
  listing.name = directory.take(name_size);
  // The name goes into messages, and its encoding is anyone's guess.
  std::ranges::replace_if(listing.name, [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
  std::ranges::replace(listing.name, '\\', '/');
  for (ZipCursor extras(directory.take(extras_size), 0, name); extras.left() >= 4;) {
    const uint64_t tag = extras.number(2);
    ZipCursor extra(extras.take(extras.number(2)), 0, name);
    for (uint64_t* field : {&listing.size, &listing.stored_size, &listing.offset}) {
      if (tag == kZip64Tag && *field == UINT32_MAX) *field = extra.number(8);
    }
  }
  directory.take(comment_size);
  return listing;
}

/// The record that ends the archive, before any comment.
size_t zip_end_record(std::string_view archive, const std::string& name) {
  constexpr size_t kRecordSize = 22;
  const size_t at =
      archive.size() < kRecordSize ? std::string::npos : archive.rfind("PK\5\6", archive.size() - kRecordSize);
  require(at != std::string::npos, name + " is cut short: the directory at the end of a zip archive is missing");
  return at;
}

std::vector<ZipListing> zip_listings(std::string_view archive, const std::string& name) {
  constexpr size_t kLocatorSize = 20;
  const size_t end = zip_end_record(archive, name);
  ZipCursor record(archive, end + 4, name);
  const bool zip64 = end >= kLocatorSize && archive.substr(end - kLocatorSize).starts_with("PK\6\7");
  ZipCursor totals = zip64 ? ZipCursor(archive, ZipCursor(archive, end - 12, name).number(8), name) : record;
  if (zip64) totals.enter("PK\6\6", 12);
  require(totals.number(zip64 ? 4 : 2) == 0, name + " is one part of a split zip archive; unpack it first");
  totals.take(zip64 ? 12 : 4);
  const uint64_t count = totals.number(zip64 ? 8 : 2);
  totals.take(zip64 ? 8 : 4);
  ZipCursor directory(archive, totals.number(zip64 ? 8 : 4), name);
  std::vector<ZipListing> listings;
  while (listings.size() < count) listings.push_back(take_zip_listing(directory, name));
  return listings;
}

bool is_zip_litter(const ZipListing& listing) {
  const std::string path = "/" + listing.name;
  const std::string file = path.substr(path.rfind('/') + 1);
  return file.empty() || path.find("/__MACOSX/") != std::string::npos || file.starts_with("._") ||
         file == ".DS_Store" || file == "Thumbs.db";
}

std::string zip_method_name(uint64_t method) {
  switch (method) {
    case 9:
      return "Deflate64";
    case 12:
      return "bzip2";
    case 14:
      return "LZMA";
    case 93:
      return "Zstandard";
    case 95:
      return "xz";
    case 98:
      return "PPMd";
    default:
      return fmt::format("method {}", method);
  }
}

}  // namespace

ZipEntry sole_zip_entry(std::string_view archive, const std::string& name) {
  constexpr uint64_t kEncrypted = 1;
  constexpr uint64_t kStored = 0;
  constexpr uint64_t kDeflated = 8;
  std::vector<ZipListing> listings = zip_listings(archive, name);
  std::erase_if(listings, is_zip_litter);
  std::vector<std::string> names;
  for (const ZipListing& listing : listings) {
    if (listing.name == "[Content_Types].xml" || listing.name == "mimetype")
      throw InputError(name + " is a workbook; save it as CSV");
    names.push_back(listing.name);
  }
  require(names.size() == 1, fmt::format("{} must hold one file, but holds {}", name, list_names(names)));
  const ZipListing& file = listings[0];
  require((file.flags & kEncrypted) == 0, name + " is encrypted; unpack it first");
  require(file.method == kStored || file.method == kDeflated,
          fmt::format("{} is compressed with {}, not deflate; unpack it first", name, zip_method_name(file.method)));
  ZipCursor local(archive, file.offset, name);
  local.enter("PK\3\4", 22);
  const uint64_t name_size = local.number(2);
  local.take(name_size + local.number(2));
  return {file.name, local.take(file.stored_size), file.method == kDeflated, file.size,
          static_cast<uint32_t>(file.checksum)};
}

}  // namespace myriad::detail
