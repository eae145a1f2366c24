// Every function of Stan's library, against the answers in tests/data/stan/functions. scripts/record_stan_cases.py
// describes a case, and has Stan answer it.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <set>
#include <sstream>

#include "host/files/file.hpp"
#include "host/files/json.hpp"
#include "host/stan/library/library.hpp"
#include "myriad/density.hpp"
#include "myriad/errors.hpp"

namespace myriad {
namespace {

std::filesystem::path stan_cases_folder() { return std::filesystem::path(MYRIAD_TEST_DATA) / "stan" / "functions"; }

std::vector<std::string> stan_case_files() {
  std::set<std::string> stems;
  for (const auto& entry : std::filesystem::directory_iterator(stan_cases_folder()))
    if (entry.path().extension() == ".jsonl") stems.insert(entry.path().stem());
  return {stems.begin(), stems.end()};
}

std::vector<detail::Json> read_stan_cases(const std::string& stem) {
  std::istringstream lines(detail::read_bytes(stan_cases_folder() / (stem + ".jsonl")));
  std::vector<detail::Json> cases;
  for (std::string line; std::getline(lines, line);) cases.push_back(detail::Json::parse(line));
  return cases;
}

double case_number(const detail::Json& number) {
  return number.is_string() ? std::stod(number.get<std::string>()) : number.get<double>();
}

std::vector<double> case_numbers(const detail::Json& list) {
  std::vector<double> numbers;
  for (const detail::Json& number : list) numbers.push_back(case_number(number));
  return numbers;
}

/// A log density cannot be plus infinity or NaN, so such a case becomes the claim that the expression is.
detail::Json as_a_log_density(detail::Json each) {
  if (!each.contains("value") || case_number(each["value"]) < kInfinity) return each;
  const std::string expression = each.at("expression");
  each["expression"] = each["value"] == "NaN" ? "is_nan(" + expression + ")" : "(" + expression + ") > 1.79e308";
  each["value"] = 1;
  each["slopes"] = std::vector<double>(each.at("at").size());
  return each;
}

struct CaseOutcome {
  DensityPoint point{};
  std::string error{};
};

/// With x as a parameter, or as data. Both programs are laid out alike, so their messages name the same places.
CaseOutcome run_stan_case(const detail::Json& each, bool traced, bool reached = true) {
  const std::vector<double> at = case_numbers(each.at("at"));
  DensitySettings settings;
  settings.stan = fmt::format(
      "functions {{ {} }}\n{} {{ vector[{}] x; }}\ntransformed parameters {{ {} }}\n"
      "model {{ if ({:d}) {{\n{}\ntarget += {};\n}} }}",
      each.value("functions", ""), traced ? "parameters" : "data", at.size(), each.value("transformed", ""), reached,
      each.value("before", ""), each.at("expression").get<std::string>());
  settings.points = {traced ? at : std::vector<double>()};
  if (!traced) settings.data["x"] = {at, 0, {static_cast<int64_t>(at.size())}};
  try {
    return {evaluate_density(settings).at(0)};
  } catch (const InputError& error) {
    return {{}, error.what()};
  }
}

void expect_stan_rejection(const detail::Json& each, const CaseOutcome& traced, const CaseOutcome& constant) {
  // Neither a mistake in the case nor a refusal to trace it is a rejection.
  EXPECT_EQ(run_stan_case(each, true, false).error, "");
  if (!traced.error.empty()) {
    const auto place = [](const std::string& error) { return error.substr(0, error.find(": ")); };
    EXPECT_EQ(place(traced.error), place(constant.error)) << traced.error;
  }
  for (const CaseOutcome* outcome : {&traced, &constant}) {
    EXPECT_TRUE(!outcome->error.empty() || !(outcome->point.log_density > -kInfinity))
        << (outcome == &traced ? "traced" : "with x as data") << ", it gives " << outcome->point.log_density;
  }
}

void expect_stan_value(const char* how, const CaseOutcome& outcome, double value, double tolerance) {
  ASSERT_EQ(outcome.error, "") << how;
  const double found = outcome.point.log_density;
  // An exact 0 has no relative error, so there the tolerance is absolute.
  const double allowed = std::isfinite(value) ? tolerance * (value == 0 ? 1 : std::abs(value)) : 0;
  EXPECT_TRUE(found == value || std::abs(found - value) <= allowed)
      << fmt::format("{}, it gives {} for {}", how, found, value);
}

void expect_stan_slopes(const std::vector<double>& found, const std::vector<double>& slopes, double tolerance) {
  ASSERT_EQ(found.size(), slopes.size());
  double largest = 0;
  for (const double slope : slopes) largest = std::isfinite(slope) ? std::max(largest, std::abs(slope)) : largest;
  for (size_t i = 0; i < slopes.size(); ++i) {
    EXPECT_TRUE(!std::isfinite(slopes[i]) || std::abs(found[i] - slopes[i]) <= tolerance * (largest == 0 ? 1 : largest))
        << fmt::format("its slope in x[{}] is {} for {}", i + 1, found[i], slopes[i]);
  }
}

class StanCases : public ::testing::TestWithParam<std::string> {};

TEST_P(StanCases, HaveTheRecordedValuesAndSlopes) {
  const std::vector<detail::Json> cases = read_stan_cases(GetParam());
  ASSERT_FALSE(cases.empty());
  for (size_t line = 0; line < cases.size(); ++line) {
    const detail::Json each = as_a_log_density(cases[line]);
    SCOPED_TRACE(
        fmt::format("{}.jsonl:{}: {} at {}", GetParam(), line + 1, each.at("expression").dump(), each.at("at").dump()));
    const CaseOutcome traced = run_stan_case(each, true);
    const CaseOutcome constant = run_stan_case(each, false);
    if (each.value("rejects", false)) {
      expect_stan_rejection(each, traced, constant);
      continue;
    }
    const double value = case_number(each.at("value"));
    const double tolerance = each.value("tolerance", 1e-9);
    expect_stan_value("traced", traced, value, tolerance);
    expect_stan_value("with x as data", constant, value, tolerance);
    if (std::isfinite(value) && traced.error.empty())
      expect_stan_slopes(traced.point.gradient, case_numbers(each.at("slopes")), tolerance);
  }
}

INSTANTIATE_TEST_SUITE_P(Library, StanCases, ::testing::ValuesIn(stan_case_files()),
                         [](const auto& file) { return file.param; });

/// The tests of random draws, and the Stan programs that they name.
std::string text_of_stan_draw_tests() {
  const std::filesystem::path tests = std::filesystem::path(MYRIAD_TEST_DATA).parent_path();
  std::string text;
  for (const auto& entry : std::filesystem::directory_iterator(tests / "program")) {
    const std::string name = entry.path().filename();
    if (name.starts_with("test_stan_") && name.find("draws") != std::string::npos)
      text += detail::read_bytes(entry.path());
  }
  std::string programs;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(tests)) {
    if (entry.path().extension() == ".stan" && text.find(entry.path().filename()) != std::string::npos)
      programs += detail::read_bytes(entry.path());
  }
  return text + programs;
}

bool has_stan_word(const std::string& text, const std::string& word) {
  const auto joins = [&](size_t at) {
    return at < text.size() && (std::isalnum(static_cast<unsigned char>(text[at])) != 0 || text[at] == '_');
  };
  for (size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1))
    if (!joins(at - 1) && !joins(at + word.size())) return true;
  return false;
}

TEST(StanLibrary, EveryFunctionHasACase) {
  std::string cases;
  for (const std::string& stem : stan_case_files()) {
    for (const detail::Json& each : read_stan_cases(stem)) {
      if (!each.contains("value")) continue;
      for (const char* key : {"functions", "transformed", "before", "expression"}) cases += each.value(key, "") + "\n";
    }
  }
  const std::string draws = text_of_stan_draw_tests();
  const std::vector<std::string> names = detail::stan::library().names();
  ASSERT_FALSE(names.empty());
  std::string missing;
  for (const std::string& name : names)
    if (!has_stan_word(name.ends_with("_rng") ? draws : cases, name)) missing += name + " ";
  EXPECT_EQ(missing, "");
}

}  // namespace
}  // namespace myriad
