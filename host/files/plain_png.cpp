// For a build without libpng, whose headers need root to install: valid PNG files, but not compressed.
#if !defined(MYRIAD_HAS_LIBPNG)
#include <string>

#include "host/files/png.hpp"

namespace myriad::detail {
namespace {

std::string big_endian(uint32_t word) {
  return {static_cast<char>(word >> 24), static_cast<char>(word >> 16), static_cast<char>(word >> 8),
          static_cast<char>(word)};
}

/// `body` begins with the four letters of the chunk's type.
std::string png_chunk(const std::string& body) {
  uint32_t crc = ~0U;
  for (const unsigned char byte : body) {
    crc ^= byte;
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (0xEDB88320U & -(crc & 1));
  }
  return big_endian(body.size() - 4) + body + big_endian(~crc);
}

/// A deflate block that holds up to 65535 bytes as they are.
std::string stored_block(std::string_view bytes, bool last) {
  const size_t size = bytes.size();
  return std::string{static_cast<char>(last), static_cast<char>(size), static_cast<char>(size >> 8),
                     static_cast<char>(~size), static_cast<char>(~size >> 8)}
      .append(bytes);
}

uint8_t reversed_bits(uint8_t byte) {
  uint8_t turned = 0;
  for (int bit = 0; bit < 8; ++bit) turned |= (byte >> bit & 1) << (7 - bit);
  return turned;
}

}  // namespace

void write_png(int64_t width, int64_t height, int bits, const std::function<const uint8_t*(int64_t)>& row,
               const std::function<void(std::string_view)>& sink) {
  constexpr uint32_t kAdlerModulus = 65521;
  constexpr size_t kLongestBlock = 65535;
  sink("\x89PNG\r\n\x1A\n" +
       png_chunk("IHDR" + big_endian(width) + big_endian(height) + std::string{static_cast<char>(bits), 0, 0, 0, 0}) +
       png_chunk("IDAT\x78\x01"));
  uint32_t low = 1;
  uint32_t high = 0;
  for (int64_t y = 0; y < height; ++y) {
    const uint8_t* pixels = row(y);
    std::string line(1, 0);
    for (int64_t i = 0; i < (width * bits + 7) / 8; ++i)
      line += static_cast<char>(bits == 1 ? reversed_bits(pixels[i]) : pixels[i]);
    for (const unsigned char byte : line) high = (high + (low = (low + byte) % kAdlerModulus)) % kAdlerModulus;
    for (size_t at = 0; at < line.size(); at += kLongestBlock)
      sink(png_chunk("IDAT" + stored_block(std::string_view(line).substr(at, kLongestBlock), false)));
  }
  sink(png_chunk("IDAT" + stored_block("", true) + big_endian(high << 16 | low)) + png_chunk("IEND"));
}

}  // namespace myriad::detail
#endif
