// Data as Stan's users keep it: R dumps, tuples in JSON, and compressed files.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "host/base/cancellation.hpp"
#include "host/files/json_fields.hpp"
#include "tests/fuzz/readers.hpp"

namespace myriad {
namespace {

/// Each field with its shape and values, or its fault; or else the error.
std::string fields_in(const std::string& bytes, const std::string& name = "file") {
  std::vector<std::string> lines;
  try {
    for (const auto& [key, field] : detail::parse_fields(bytes, name).fields) {
      lines.push_back(field.fault.empty()
                          ? fmt::format("{}{} {}", key, field.data.shape, fmt::join(field.data.values, " "))
                          : key + "! " + field.fault);
    }
  } catch (const InputError& error) {
    return error.what();
  }
  return fmt::format("{}", fmt::join(lines, "; "));
}

using FileCases = std::initializer_list<std::pair<std::string, std::string>>;

void expect_fields(FileCases cases) {
  for (const auto& [bytes, fields] : cases) EXPECT_EQ(fields_in(bytes), fields) << bytes;
}

void expect_words(FileCases cases, const std::string& name = "file") {
  for (const auto& [bytes, words] : cases) EXPECT_THAT(fields_in(bytes, name), ::testing::HasSubstr(words));
}

TEST(RDumps, GiveTheNumbersThatRWould) {
  expect_fields({{"a <- 3L; 'b' = -.5e1\n\"c\"<-TRUE # d <- 1\n`e f` <-\n0x1.8p+1", "a[] 3; b[] -5; c[] 1; e f[] 3"},
                 {"a <- c(5)\nb <- 5:5\nc <- 5", "a[1] 5; b[1] 5; c[] 5"},
                 {"a <- c(-Inf, +infinity, NaN, 1e999, 1e-999)", "a[5] -inf inf nan inf 0"},
                 {"a <- c(u = -1:-3, \"v w\" = c(7, 0:1)\n,\n2\n:\n3)", "a[8] -1 -2 -3 7 0 1 2 3"},
                 {"a <- integer(0)\nb <- numeric(2)\nc <- c()", "a[0] ; b[2] 0 0; c[0] "},
                 {"a <- structure(double(0), dim = c(0L, 3L))", "a[0, 3] "},
                 {"a <- structure(1:6, dimnames = list(c(\")\", \"b\"), NULL), dim = 2:3)", "a[2, 3] 1 3 5 2 4 6"},
                 {"a <- structure(1:12, .Dim = as.integer(c(2, 3, 2)))", "a[2, 3, 2] 1 7 3 9 5 11 2 8 4 10 6 12"},
                 {"\xEF\xBB\xBFn=1\r\nm=2\r\n", "m[] 2; n[] 1"}});
}

TEST(RDumps, WhatIsNoArrayOfNumbersSpoilsOnlyItsOwnField) {
  for (const auto& [value, words] :
       FileCases{{"NA", "x must be a number, not NA"},
                 {"structure(c(1, NA, 3:6), dim = 2:3)", "x[2,1] must be a number, not NA"},
                 {"c(1, \"a\")", "x, on line 1, must be numbers, not text"},
                 {"list(1, b = list())", "a list"},
                 {"structure(1:2, levels = c(\"a\", \"b\"), class = \"factor\")", "a factor"},
                 {"structure(5e-324, class = \"integer64\")", "an integer64"},
                 {"structure(1:5, dim = 2:3)", "5 values with a dim of 2 x 3"},
                 {"function (a)\nif (a) {\nz <- 2\n} else 3", "a function"},
                 {"c(1/3, 2)", "an expression"},
                 {"1:3 *\n2", "an expression"},
                 {"-c(1, 2)", "a call"},
                 {"0.5:3", "not whole"},
                 {"2i", "complex"},
                 {"rep(0, 3)", "\"rep\""}}) {
    EXPECT_THAT(fields_in("x <- " + value + "\ny <- 7"),
                ::testing::AllOf(::testing::StartsWith("x! file: "), ::testing::HasSubstr(words),
                                 ::testing::EndsWith("; y[] 7")));
  }
}

TEST(RDumps, MistakesAreGivenTheirPlace) {
  std::string deep = "a <- ";
  for (int i = 0; i < 100; ++i) deep += "c(";
  expect_words({{"a <- 1\n\u00E9 <- c(1 2)", "line 2, column 10: expected a comma"},
                {"a <- c(1,\n2,\n3", "line 3, column 2: expected a comma, or the ) of the c( on line 1"},
                {"a <- c(1,,2)", "column 10: expected a value"},
                {"a <- 1,5", "column 7: expected a name"},
                {"a <- 1.2.3", "column 6: \"1.2.3\" is not a number"},
                {"a <- 1\nb <- \"c", "line 2, column 6: this quote is never closed"},
                {"a <- 1:2\nb <- list()\na[1] <- 5", "line 3, column 2: expected <-"},
                {"a <- 1:1e12", "at most 50000000 numbers"},
                {deep, "nested more than 64 deep"}});
}

TEST(RDumps, TheLastValueCountsWithANote) {
  std::vector<Warning> notes;
  EXPECT_EQ(detail::parse_starts("mu <- 1\nmu <- 2", "file", notes).at(0).at("mu").values, std::vector{2.0});
  EXPECT_THAT(notes.at(0).message, ::testing::EndsWith(": mu"));
}

TEST(RDumps, AnEmptyOneIsNoStart) {
  std::vector<Warning> notes;
  EXPECT_THROW(detail::parse_starts("", "start.R", notes), InputError);
}

TEST(RDumps, ATableIsNotTakenForOne) {
  expect_fields({{"n = 2\n\na,b\n1,2\n3,4\n", "a[] 1 3; b[] 2 4"}, {"a<-1,b\n1,2\n3,4\n", "a<-1[] 1 3; b[] 2 4"}});
  EXPECT_EQ(fields_in("a,b\n1,2\n3,4\n", "data.R"), "a[] 1 3; b[] 2 4");
  EXPECT_EQ(fields_in("a <- 1", "data.csv"), "a[] 1");
}

TEST(RDumps, RsOwnFormatsAreNamed) {
  expect_words(
      {{std::string("X\n\0\0\0\3", 6), "dump("}, {"RDX3\nX\n", "dump("}, {"BZh91AY&SY", "dump("}, {"a <- 1", "a[] 1"}},
      "data.RData");
}

TEST(JsonFields, TuplesAreAFieldForEachLeaf) {
  expect_fields(
      {{R"({"x": {"2": {"1": [3], "2": []}, "1": 4}, "y": 5})", "x.1[] 4; x.2.1[1] 3; x.2.2[0] ; y[] 5"},
       {R"({"x": [[{"1": 1, "2": [2, 3]}], [{"2": [5, 6], "1": 4}]]})", "x.1[2, 1] 1 4; x.2[2, 1, 2] 2 3 5 6"},
       {R"({"x": [{"1": [{"1": 1}, {"1": 2}]}, {"1": [{"1": 3}, {"1": 4}]}]})", "x.1.1[2, 2] 1 2 3 4"}});
}

TEST(JsonFields, OtherObjectsAreFaults) {
  expect_words({{R"({"x": {"a": {"1": 2}}, "y": 1})", "x! file: x must be a number, not an object; y[] 1"},
                {R"({"x": {}})", "x must be a number, not an object"},
                {R"({"x": {"0": 1, "1": 2}})", "x must be a number, not an object"},
                {R"({"x": {"1": 1, "3": 2}})", "not an object without the key \"2\""},
                {R"({"x": {"1": 1, "1": 2}})", "the key \"1\" twice"},
                {R"({"x": [{"1": 1, "2": 2}, {"1": 1}]})", "x[2] must be a tuple of 2, like the first"},
                {R"({"x": [{"1": 1}, {"1": 1, "2": 2}]})", "x[2] must be a tuple of 1, like the first"},
                {R"({"x": [{"1": 1}, 2]})", "x[2] must be a tuple of 1, like the first, not one number"},
                {R"({"x": [2, {"1": 1}]})", "x[2] must be a number, not an object"},
                {R"({"x": [{"1": [1]}, {"1": [1, 2]}]})", "x[2].1 must be a row of 1 numbers"},
                {R"({"x": [{"1": [1, null]}]})", "x[1].1[2] must be a number, not a missing value"},
                {R"({"x.1": 1, "x": {"1": 2}})", "has the key \"x.1\" twice"},
                {R"({"x": 1, "x": {"1": 2}})", "has the key \"x\" twice"}});
  EXPECT_THROW(detail::parse_json_array(R"([{"1": 2}])", "file"), InputError);
}

TEST(JsonFields, StansWordsAndEmptyArraysAreTaken) {
  expect_fields(
      {{R"({"a": ["NaN", "Inf", "+inf", "-inf", "+Infinity", "-Infinity"]})", "a[6] nan inf inf -inf inf -inf"},
       {R"({"a": [NaN, Inf, +inf, -inf, +Infinity, -Infinity]})", "a[6] nan inf inf -inf inf -inf"},
       {R"({"a": [], "b": [[], []], "c": [1], "d": 1})", "a[0] ; b[2, 0] ; c[1] 1; d[] 1"}});
}

class PackedFiles : public ::testing::Test {
 protected:
  void SetUp() override {
    if (detail::can_unpack()) return;
    expect_words({{gzip, "without zlib"}, {zip, "without zlib"}});
    GTEST_SKIP() << "this build has no zlib";
  }

  static std::string with(std::string bytes, size_t at, std::string_view part) {
    return bytes.replace(at, part.size(), part);
  }

  const std::string gzip = testing::sample_for("gzip"), zip = testing::sample_for("zip");
  // From Python too: the same text written to a pipe, and a table stored beside a folder and a Mac's litter.
  const std::string streamed = testing::from_hex(
      "504b03042d00080008000000210000000000ffffffffffffffff03001400642e520100100000000000000000000000000000000000ab54b0"
      "d15548d630d431d2e40200504b07085180d5180e000000000000000c00000000000000504b01022d032d0008000800000021005180d5180e"
      "0000000c000000030000000000000000000000800100000000642e52504b05060000000001000100310000005b0000000000");
  const std::string stored = testing::from_hex(
      "504b0304140000000000a8b8985d00000000000000000000000002000000662f504b0304140000000000a8b8985d7642fa9f060000000600"
      "000008000000662f642e74657874790a310a320a504b0304140000000000a8b8985d0000000000000000000000000a0000005f5f4d41434f"
      "53582f64504b01021403140000000000a8b8985d000000000000000000000000020000000000000000001000fd4100000000662f504b0102"
      "1403140000000000a8b8985d7642fa9f0600000006000000080000000000000000000000800120000000662f642e74657874504b01021403"
      "140000000000a8b8985d0000000000000000000000000a000000000000000000000080014c0000005f5f4d41434f53582f64504b05060000"
      "0000030003009e000000740000000000");
};

TEST_F(PackedFiles, AreReadAsWhatTheyHold) {
  expect_fields({{gzip, "y[2] 1 2"},
                 {gzip + std::string(9, '\0'), "y[2] 1 2"},
                 {zip, "y[2] 1 2"},
                 {streamed, "y[2] 1 2"},
                 {stored, "y[] 1 2"}});
  EXPECT_EQ(detail::decode_text(stored, "file"), "y\n1\n2\n");
  EXPECT_EQ(detail::unpack(gzip, "a.json.GZ").name, "a.json");
  expect_words({{with(stored, stored.rfind("d.text"), "d.json"), "not valid JSON"}});
}

TEST_F(PackedFiles, FaultsAreNamed) {
  const size_t listing = zip.find("PK\1\2");
  expect_words({{with(gzip, gzip.size() - 5, "?"), "checksum is wrong"},
                {with(stored, stored.find("y\n1"), "z"), "checksum is wrong"},
                {gzip.substr(0, gzip.size() - 1), "cut short"},
                {zip.substr(0, listing), "cut short"},
                {gzip + "more", "other bytes follow"},
                {with(zip, listing + 8, "\1"), "encrypted"},
                {with(zip, listing + 10, "\x0C"), "compressed with bzip2"},
                {with(stored, stored.rfind("__MACOSX"), "a"), "must hold one file, but holds f/d.text, a_MACOSX/d"},
                {with(stored, stored.rfind("f/d.text"), "mimetype"), "workbook"},
                {"BZh91AY&SY", "compressed with bzip2"}});
}

TEST_F(PackedFiles, AreBoundedByMemoryAndCanBeStopped) {
  const std::function<bool()> interrupted = [] { return true; };
  for (const std::string& bytes : {gzip, zip}) {
    EXPECT_EQ(detail::unpack(bytes, "file", {48, "there is", 48}).bytes.size(), 12);
    EXPECT_THROW(detail::unpack(bytes, "file", {47, "there is", 47}), InputError);
    const detail::Cancellable cancellable(interrupted);
    EXPECT_THROW(detail::unpack(bytes, "file"), Interrupted);
  }
}

}  // namespace
}  // namespace myriad
