#include "host/model/relocatable_model.hpp"

namespace myriad::detail {
namespace {

/// From the first address to the second. It keeps every array's alignment.
constexpr size_t kDisplacement = 64;

}  // namespace

RelocatableModel::RelocatableModel(const ModelCode& reader, const DataFile& data, size_t data_bytes)
    : memory_(data_bytes + kDisplacement), words_(divide_up(static_cast<int64_t>(reader.size), sizeof(uint64_t))) {
  const auto read_at = [&](size_t offset) {
    ModelData laid_out(data, "", std::span(memory_).subspan(offset, data_bytes));
    reader.read(words_.data(), laid_out);
    return words_;
  };
  const std::vector<uint64_t> first = read_at(0);
  const std::vector<uint64_t> second = read_at(kDisplacement);
  for (size_t i = 0; i < words_.size(); ++i) {
    if (second[i] - first[i] == kDisplacement) pointers_.push_back(i);
  }
}

std::span<const std::byte> RelocatableModel::arrays() const { return std::span(memory_).subspan(kDisplacement); }

std::vector<uint64_t> RelocatableModel::pointing_at(const std::byte* copy) const {
  std::vector<uint64_t> words = words_;
  for (const size_t i : pointers_) {
    words[i] += reinterpret_cast<uintptr_t>(copy) - reinterpret_cast<uintptr_t>(arrays().data());
  }
  return words;
}

}  // namespace myriad::detail
