#include <gtest/gtest.h>

#include "myriad/result.hpp"

namespace myriad {
namespace {

std::string table_of_a_run(std::vector<Variable> variables, int64_t draws) {
  Result result{"sample"};
  result.entries.push_back({.chains = 4,
                            .draws = draws,
                            .kept_chains = 4,
                            .kept_draws = variables[0].kept_draws / 4,
                            .stopped_by = "length",
                            .variables = std::move(variables)});
  return to_table(result);
}

TEST(EntryTable, MarksQuantilesThatRestOnFewOfTheDraws) {
  const std::string table =
      table_of_a_run({{.name = "mu", .kept_draws = 4000}, {.name = "z", .kept_draws = 500}}, 1000);
  for (const char* part : {"\nz †", "rest on only 500 kept draws", "from all 4000 draws; but for z, from 500."})
    EXPECT_NE(table.find(part), std::string::npos) << table;
  EXPECT_EQ(table.find("mu †"), std::string::npos);
  EXPECT_EQ(table_of_a_run({{.name = "z", .kept_draws = 500}}, 125).find("†"), std::string::npos);
}

TEST(EntryTable, ShortensAHugeRhat) {
  EXPECT_NE(table_of_a_run({{.name = "z", .rhat_basic = 3.21e16}}, 100).find(" 3.2e+16\n"), std::string::npos);
}

}  // namespace
}  // namespace myriad
