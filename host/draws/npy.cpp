#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>

#include "host/draws/formats.hpp"
#include "host/files/text.hpp"
#include "host/run/validate.hpp"

namespace myriad::detail {
namespace {

/// What follows `'key':` in the header, which is a Python dictionary.
std::string_view value_of(std::string_view header, const std::string& key, const std::string& file) {
  const size_t colon = header.find(':', header.find(key));
  require(colon != std::string_view::npos, fmt::format("{} has no {} in its .npy header", file, key));
  return trim(header.substr(colon + 1));
}

std::vector<int64_t> read_shape(std::string_view text, const std::string& file) {
  text = text.substr(0, text.find(')'));
  std::vector<int64_t> shape;
  for (size_t at = 0; (at = text.find_first_of("0123456789", at)) != std::string_view::npos;) {
    const auto [end, error] = std::from_chars(text.data() + at, text.data() + text.size(), shape.emplace_back());
    require(error == std::errc() && shape.back() > 0, file + " has an empty or impossible shape");
    at = end - text.data();
  }
  require(!shape.empty() && shape.size() <= 3,
          fmt::format("{} has {} dimensions, not (chain, draw, variable)", file, shape.size()));
  if (shape.size() == 1) shape.insert(shape.begin(), 1);
  shape.resize(3, 1);
  return shape;
}

template <class T>
double read_as(const char* bytes, bool swap) {
  std::array<char, sizeof(T)> copy{};
  std::memcpy(copy.data(), bytes, sizeof(T));
  if (swap) std::ranges::reverse(copy);
  return static_cast<double>(std::bit_cast<T>(copy));
}

struct ElementType {
  std::string_view code;
  double (*read)(const char*, bool);
};

constexpr std::array kTypes{ElementType{"f8", read_as<double>},  ElementType{"f4", read_as<float>},
                            ElementType{"i8", read_as<int64_t>}, ElementType{"i4", read_as<int32_t>},
                            ElementType{"i2", read_as<int16_t>}, ElementType{"i1", read_as<int8_t>},
                            ElementType{"u1", read_as<uint8_t>}, ElementType{"b1", read_as<uint8_t>}};

}  // namespace

bool is_npy(const std::string& bytes) { return bytes.starts_with("\x93NUMPY"); }

ChainSet parse_npy(const std::string& bytes, const std::string& file) {
  require(bytes.size() >= 12, file + " is cut short");
  const size_t start = bytes[6] == 1 ? 10 : 12;
  const auto header_bytes =
      static_cast<size_t>(start == 10 ? read_as<uint16_t>(&bytes[8], false) : read_as<uint32_t>(&bytes[8], false));
  require(header_bytes <= bytes.size() - start, file + " is cut short");
  const std::string_view header = std::string_view(bytes).substr(start, header_bytes);
  const std::string_view data = std::string_view(bytes).substr(start + header_bytes);
  const std::string_view description = value_of(header, "descr", file).substr(0, 5);
  const auto* type =
      std::ranges::find(kTypes, description.size() == 5 ? description.substr(2, 2) : "", &ElementType::code);
  require(type != kTypes.end() && description[4] == description[0],
          fmt::format("{} holds the type {}; save it as float64", file, quote(description)));
  const bool fortran = value_of(header, "fortran_order", file).starts_with("True");
  const std::vector<int64_t> shape = read_shape(value_of(header, "shape", file), file);
  const int64_t size = type->code[1] - '0';
  require(std::ssize(data) / size / shape[0] / shape[1] >= shape[2],
          fmt::format("{} is cut short of its shape ({}, {}, {})", file, shape[0], shape[1], shape[2]));

  ChainSet set{file, {}, std::vector(shape[0], shape[1]), {}, {}};
  for (int64_t v = 0; v < shape[2]; ++v) {
    set.names.push_back(fmt::format("x[{}]", v + 1));
    std::vector<double>& column = set.columns.emplace_back();
    column.reserve(shape[0] * shape[1]);
    for (int64_t chain = 0; chain < shape[0]; ++chain) {
      for (int64_t t = 0; t < shape[1]; ++t) {
        const int64_t index = fortran ? (v * shape[1] + t) * shape[0] + chain : (chain * shape[1] + t) * shape[2] + v;
        column.push_back(type->read(&data[index * size], description[1] == '>'));
      }
    }
  }
  return set;
}

}  // namespace myriad::detail
