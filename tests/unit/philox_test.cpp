#include "myriad/detail/random/philox.hpp"

#include <Random123/philox.h>
#include <gtest/gtest.h>

namespace myriad::detail {
namespace {

TEST(Philox, EveryLaneEqualsRandom123) {
  const Address at{0xFEDCBA9876543210, Purpose::kOddSites, 0x12'3456789A, 77};
  const RandomBlock<Words> block = random_block(at, count_from(0xFFFFFFF0), 513);
  for (uint32_t lane = 0; lane < kWordLanes; ++lane) {
    const auto expected =
        r123::Philox4x32()({{0x3456789A, 0xFFFFFFF0 + lane, 77, 0x03120201}}, {{0x76543210, 0xFEDCBA98}});
    for (int word = 0; word < 4; ++word) EXPECT_EQ(block.word[word][lane], expected[word]);
  }
}

TEST(Philox, GivesThePublishedAnswerForZeros) {
  const RandomBlock<uint32_t> block = random_block({}, 0U, 0);
  EXPECT_EQ(block.word[0], 0x6627E8D5U);
  EXPECT_EQ(block.word[3], 0x9B00DBD8U);
}

}  // namespace
}  // namespace myriad::detail
