#if defined(MYRIAD_HAS_LIBPNG)
#include "host/files/png.hpp"

#include <png.h>

#include <string>

#include "myriad/errors.hpp"

namespace myriad::detail {
namespace {

/// libpng is C, so its callbacks only collect; whatever may throw runs between its calls.
struct Encoder {
  std::string pending;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);

  Encoder() = default;
  Encoder(const Encoder&) = delete;
  Encoder& operator=(const Encoder&) = delete;
  ~Encoder() { png_destroy_write_struct(&png, &info); }

  static void collect(png_structp png, png_bytep bytes, size_t count) {
    static_cast<std::string*>(png_get_io_ptr(png))->append(reinterpret_cast<const char*>(bytes), count);
  }
};

}  // namespace

void write_png(int64_t width, int64_t height, int bits, const std::function<const uint8_t*(int64_t)>& row,
               const std::function<void(std::string_view)>& sink) {
  Encoder encoder;
  if (encoder.info == nullptr) throw RunError("cannot start the PNG encoder");
  if (setjmp(png_jmpbuf(encoder.png)) != 0) throw RunError("cannot encode the PNG");
  png_set_write_fn(encoder.png, &encoder.pending, Encoder::collect, [](png_structp) {});
  png_set_user_limits(encoder.png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
  png_set_compression_level(encoder.png, 3);
  png_set_IHDR(encoder.png, encoder.info, width, height, bits, PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_write_info(encoder.png, encoder.info);
  png_set_packswap(encoder.png);
  for (int64_t y = 0; y < height; ++y) {
    png_write_row(encoder.png, row(y));
    sink(encoder.pending);
    encoder.pending.clear();
  }
  png_write_end(encoder.png, nullptr);
  sink(encoder.pending);
}

}  // namespace myriad::detail
#endif
