// Seeded properties of the readers.
#include "tests/fuzz/readers.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <random>

#include "host/base/cancellation.hpp"
#include "host/files/json.hpp"
#include "host/files/json_fields.hpp"
#include "host/markov/structure.hpp"
#include "host/model/model_data.hpp"
#include "myriad/data_frame.hpp"

namespace myriad {
namespace {

using Cells = std::vector<std::vector<std::string>>;

/// As one of many programs might have saved them.
std::string save_somehow(Cells cells, std::mt19937& engine) {
  const auto one_in = [&](unsigned count) { return engine() % count == 0; };
  const char delimiter = ",;\t "[engine() % 4];
  const std::string line_end = std::array{"\n", "\r\n", "\r"}[engine() % 3];
  const bool commas = delimiter != ',' && delimiter != ' ' && one_in(2);
  const bool quoted = one_in(3);
  const bool padded = delimiter != '\t' && one_in(3);
  const bool row_names = delimiter == ',' && one_in(4);
  std::string text = one_in(4) && delimiter != ' ' ? "Measurements" + line_end + line_end : "";
  for (size_t row = 0; row < cells.size(); ++row) {
    if (row_names) text += row == 0 ? "\"\"," : fmt::format("\"{}\",", row);
    for (std::string& cell : cells[row]) {
      if (commas) std::ranges::replace(cell, '.', ',');
      text += fmt::format("{0}{1}{2}{1}{3}", padded ? " " : "", quoted ? "\"" : "", cell, delimiter);
    }
    text.pop_back();
    text += line_end + (one_in(8) ? line_end : "");
  }
  if (!one_in(3)) return (one_in(3) ? "\xEF\xBB\xBF" : "") + text;
  const bool big_endian = one_in(2);
  std::string wide = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : text) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

TEST(Readers, ATableGivesTheSameNumbersHoweverItIsSaved) {
  for (unsigned seed = 0; seed < 2000; ++seed) {
    std::mt19937 engine(seed);
    const size_t rows = 2 + engine() % 6;
    std::vector<std::vector<double>> columns(2 + engine() % 4);
    Cells cells(rows + 1);
    for (size_t column = 0; column < columns.size(); ++column) {
      cells[0].push_back(fmt::format("v{}", column));
      for (size_t row = 1; row <= rows; ++row) {
        columns[column].push_back(std::normal_distribution()(engine) *
                                  std::pow(10, static_cast<int>(engine() % 41) - 20));
        cells[row].push_back(fmt::format("{}", columns[column].back()));
      }
    }
    const detail::Table table = detail::parse_table(detail::decode_text(save_somehow(cells, engine), "file"), "file");
    ASSERT_EQ(table.columns.size(), columns.size()) << seed;
    for (size_t column = 0; column < columns.size(); ++column) {
      ASSERT_EQ(table.columns[column].name, cells[0][column]) << seed;
      ASSERT_EQ(table.columns[column].values, columns[column]) << seed;
    }
  }
}

TEST(Readers, AMissingValueIsNeverZero) {
  for (const char* mark : {"", "NA", "N/A", "#N/A", "null", "nan", "-", "?"}) {
    const detail::Table table = detail::parse_table(fmt::format("a,b\n1,2\n3,{}\n5,6\n", mark), "file");
    EXPECT_TRUE(std::isnan(table.columns[1].values[1])) << mark;
    EXPECT_THROW(table.require_finite(table.columns[1]), InputError) << mark;
  }
}

TEST(Readers, ALongReadCanBeStopped) {
  std::string json = R"({"y": [0)";
  for (int i = 0; i < 100'000; ++i) json += ",1";
  const std::function<bool()> always = [] { return true; };
  const detail::Cancellable cancellable(always);
  EXPECT_THROW(detail::parse_fields(json + "]}", "file"), Interrupted);
}

TEST(Readers, ArraysOfNumbersAreJudgedAsTheJsonLibraryJudgesThem) {
  const std::vector<std::string> usual{"0",
                                       "-0",
                                       "-0.0",
                                       "7",
                                       "-12",
                                       "0.1",
                                       "2.5E+3",
                                       "1e-7",
                                       "4.9e-324",
                                       "1e-999",
                                       "9007199254740993",
                                       "123456789012345678901234567890",
                                       "/* 1, */ 2"};
  const std::vector<std::string> wrong{"",   "01", "-01", "1.",  ".5",    "-.5", "1.e2",
                                       "1e", "+1", "-",   "0x1", "1e999", "1 2"};
  std::mt19937 engine(1);
  int refused = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text = "[";
    for (unsigned left = 1 + engine() % 5; left > 0; --left) {
      const std::vector<std::string>& pool = engine() % 8 == 0 ? wrong : usual;
      text += std::array{"", " ", "\n\t"}[engine() % 3] + pool[engine() % pool.size()];
      text += std::array{"", " \n"}[engine() % 2];
      text += left > 1 ? "," : engine() % 16 == 0 ? "" : "]";
    }
    std::vector<double> expected;
    std::string reason;
    try {
      expected = nlohmann::json::parse(text, nullptr, true, true).get<std::vector<double>>();
    } catch (const nlohmann::json::exception& error) {
      reason = error.what();
    }
    try {
      const auto bits = [](double value) { return std::bit_cast<uint64_t>(value); };
      ASSERT_TRUE(std::ranges::equal(detail::parse_json_array(text, "file").values, expected, {}, bits, bits)) << text;
      ASSERT_EQ(reason, "") << text;
    } catch (const InputError& error) {
      ASSERT_EQ(error.what(), "file is not valid JSON: " + reason.substr(reason.find(' ') + 1)) << text;
      ++refused;
    }
  }
  EXPECT_GT(refused, 500);
  EXPECT_LT(refused, 2000);
}

TEST(Readers, HealthyDataAreSeldomTakenForTotals) {
  std::mt19937 engine(1);
  int warned = 0;
  for (int trial = 0; trial < 6000; ++trial) {
    std::vector<double> y(3 + engine() % 12);
    for (double& value : y) {
      value = trial % 2 == 0 ? std::poisson_distribution(0.5 + trial % 5)(engine)
                             : std::round(10 * std::normal_distribution()(engine)) / 10;
    }
    warned += detail::frame_fields({"data", {{"y", y}}}).notes.empty() ? 0 : 1;
  }
  EXPECT_LE(warned, 6);
}

TEST(FiniteChains, EachLongLoopCanBeStopped) {
  const std::vector<std::vector<double>> ruin{{1, 0, 0}, {0.5, 0, 0.5}, {0, 0, 1}};
  const FiniteChainAnalysis chain{.matrix = ruin, .classes = detail::closed_classes(ruin)};
  const std::function<bool()> always = [] { return true; };
  const detail::Cancellable cancellable(always);
  EXPECT_THROW(detail::closed_classes(ruin), Interrupted);
  EXPECT_THROW(detail::matrix_power(ruin, 8), Interrupted);
  EXPECT_THROW(detail::long_run_law(chain, {0, 1, 0}), Interrupted);
}

TEST(FiniteChains, AnInterruptedSimulationKeepsItsDraws) {
  MarkovSettings settings;
  settings.simulate = 1'000'000;
  settings.chains = 64;
  settings.chunk_size = 100;
  settings.seed = 1;
  bool has_draws = false;
  settings.on_progress = [&](const Progress& progress) { has_draws = !progress.warming_up; };
  settings.interrupted = [&] { return has_draws; };
  const Entry entry = analyse_markov({{}, {{1, 0, 0}, {0.5, 0, 0.5}, {0, 0, 1}}}, settings).entries.at(0);
  EXPECT_EQ(entry.stopped_by, "interrupt");
  EXPECT_DOUBLE_EQ(entry.exact.at(0).value, 0.5);
}

TEST(Readers, AModelViewsTheNumbersThatWereRead) {
  detail::DataFile file = detail::parse_fields(R"({"x": [[1, 2], [3, 4]]})", "file");
  const double* numbers = file.fields["x"].data.values.data();
  detail::ModelData data(std::move(file), "");
  EXPECT_EQ(data.matrix("x", {}, {}).elements().begin(), numbers);
  EXPECT_EQ(data.tensor("x")(1, 0), 3);
}

TEST(Readers, AColumnOfAMatrixCanBeReadBeforeItOrAfter) {
  detail::ModelData data(detail::parse_fields("x1,x2,x3\n1,2,3\n4,5,6\n", "file.csv"), "");
  const Vector before = data.vector("x1");
  const Matrix x = data.matrix("x", {}, {});
  const Vector after = data.vector("x3");
  EXPECT_EQ(std::tuple(before[1], x(1, 1), after.size(), after[0], after[1]), std::tuple(4, 5, 2, 3, 6));
}

TEST(Readers, AFrameMustBeFull) {
  EXPECT_THROW(draws_from_frames({{"draws", {{"a", {1, 2, 3}}, {"b", {1, 2}}}}}), InputError);
  EXPECT_THROW(draws_from_frames({{"draws", {{"a", {1}, {"2"}}}}}), InputError);
}

TEST(Readers, DamagedFilesAreReadOrRefusedAsInput) {
  for (const auto& [name, reader] : testing::readers()) {
    if (name.ends_with("zip") && !detail::can_unpack()) continue;
    ASSERT_NO_THROW(reader(testing::sample_for(name))) << name;
    int refused = 0;
    for (unsigned seed = 0; seed < 3000; ++seed) {
      std::mt19937 engine(seed);
      std::string bytes = testing::sample_for(name);
      for (unsigned edit = 0; edit <= seed % 4 && !bytes.empty(); ++edit) {
        const std::string_view likely = ",;\t \n\"#.-e/[]{}09";
        const char c = engine() % 4 == 0 ? static_cast<char>(engine()) : likely[engine() % likely.size()];
        const size_t at = engine() % bytes.size();
        const size_t cut = engine() % 8 == 0 ? bytes.size() : engine() % 3;
        bytes.replace(at, cut, engine() % 2, c);
      }
      try {
        reader(bytes);
      } catch (const InputError&) {
        ++refused;
      }
    }
    EXPECT_GT(refused, 0) << name;
  }
}

}  // namespace
}  // namespace myriad
