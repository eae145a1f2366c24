// A model whose data can be moved to a device.
//
// A model may point into its data from anywhere, and C++ cannot list its members. So it reads its data twice, laid out
// at two addresses. The words that move with the data are its pointers; no number can be mistaken for one.
#pragma once

#include "host/model/model_data.hpp"
#include "myriad/detail/binding/model_code.hpp"

namespace myriad::detail {

class RelocatableModel {
 public:
  /// `data_bytes` is what ModelData::bytes gave after the model read the same data.
  RelocatableModel(const ModelCode& reader, const DataFile& data, size_t data_bytes);

  /// All that the model points into.
  [[nodiscard]] std::span<const std::byte> arrays() const;
  /// The model, for a copy of `arrays` at that address.
  [[nodiscard]] std::vector<uint64_t> pointing_at(const std::byte* copy) const;

 private:
  std::vector<std::byte> memory_;
  std::vector<uint64_t> words_;
  std::vector<size_t> pointers_;  ///< indices in `words_`
};

}  // namespace myriad::detail
