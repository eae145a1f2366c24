// A libFuzzer target for the reader that the variable MYRIAD_READER names.
#include <cstdint>
#include <cstdlib>

#include "tests/fuzz/readers.hpp"

static const char* chosen_reader() {
  const char* name = std::getenv("MYRIAD_READER");
  return name == nullptr ? "table" : name;
}

extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t most);  // NOLINT(readability-identifier-naming)

/// An empty corpus begins from a valid file.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t most, unsigned) {
  const std::string sample = myriad::testing::sample_for(chosen_reader());
  if (size > 1 || sample.size() > most) return LLVMFuzzerMutate(data, size, most);
  return sample.copy(reinterpret_cast<char*>(data), most);
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {  // NOLINT(readability-identifier-naming)
  try {
    myriad::testing::readers().at(chosen_reader())({reinterpret_cast<const char*>(data), size});
    return 0;
  } catch (const myriad::InputError&) {
    return 0;
  }
}
