#include <gtest/gtest.h>

#include <bit>
#include <cstring>

#include "host/model/relocatable_model.hpp"

namespace myriad::detail {
namespace {

struct Pointers {
  Vector y;
  Indices group;
  const double* end;
  const double* counted_from_one;
  double like_an_address;
};

TEST(Relocation, MovesEveryPointerAndNoNumber) {
  static double first_address = 0;
  ModelCode reader{.size = sizeof(Pointers)};
  reader.read = [](void* memory, Data& data) {
    const Indices group = data.indices("group", 3, 2);
    const Vector y = data.vector("y");
    const Vector last = data.keep({7});
    if (first_address == 0) first_address = std::bit_cast<double>(y.begin() + 8);
    new (memory) Pointers{y, group, last.begin() + 1, y.begin() - 1, first_address};
  };
  const DataFile file = parse_fields(R"({"y": [1, 2, 3, 4], "group": [2, 1, 2]})", "test.json");
  // The indices are held as doubles too.
  const RelocatableModel relocatable(reader, file, 80);
  const std::vector<std::byte> copy(relocatable.arrays().begin(), relocatable.arrays().end());
  Pointers moved;
  std::memcpy(static_cast<void*>(&moved), relocatable.pointing_at(copy.data()).data(), sizeof moved);
  EXPECT_EQ(static_cast<const void*>(moved.group.begin()), copy.data() + 24);
  EXPECT_EQ(static_cast<const void*>(moved.end), copy.data() + copy.size());
  EXPECT_EQ(moved.y[3], 4);
  EXPECT_EQ(&moved.counted_from_one[1], moved.y.begin());
  EXPECT_EQ(moved.like_an_address, first_address);
  EXPECT_THROW(RelocatableModel(reader, file, 72), InputError);
}

}  // namespace
}  // namespace myriad::detail
