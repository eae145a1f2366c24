#include "host/diagnose/stan_header.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"
#include "host/files/text.hpp"

namespace myriad::detail {
namespace {

/// The word after the sign in a comment such as "#   num_warmup = 100 (Default)"; empty if there is none.
std::string stan_word(const Table& table, std::string_view key) {
  for (const std::string_view comment : table.comments) {
    const size_t equals = comment.find('=');
    if (equals == std::string_view::npos || trim(comment.substr(1, equals - 1)) != key) continue;
    const std::string_view rest = trim(comment.substr(equals + 1));
    return lower_case(rest.substr(0, rest.find_first_of(" ,;\t")));
  }
  return "";
}

double stan_number(const Table& table, std::string_view key, double fallback) {
  const std::optional<Number> number = parse_number(stan_word(table, key));
  return number && !std::isnan(number->value) ? number->value : fallback;
}

size_t saved_warmup_rows(const Table& table) {
  if (stan_number(table, "save_warmup", 0) != 1 || stan_word(table, "algorithm") == "fixed_param") return 0;
  const double thin = stan_number(table, "thin", 1);
  const double rows = std::ceil(stan_number(table, "num_warmup", stan_number(table, "warmup", 0)) / thin);
  require(rows >= 0 && rows < static_cast<double>(table.rows()), table.file + " has no draws after its saved warm-up");
  return static_cast<size_t>(rows);
}

}  // namespace

bool is_cmdstan_file(const Table& table) { return !stan_word(table, "stan_version_major").empty(); }

size_t rows_before_draws(const Table& table, std::vector<Warning>& warnings) {
  const std::string method = stan_word(table, "method");
  const bool from_stan = is_cmdstan_file(table) || table.find("lp__") != nullptr;
  if (!from_stan || method.empty() || method == "sample") {
    const size_t rows = saved_warmup_rows(table);
    if (rows > 0)
      warnings.push_back(
          {codes::kSavedWarmup, "", fmt::format("{}: {} rows of saved warm-up are left out", table.file, rows)});
    return rows;
  }
  const bool has_mean = method == "variational" && table.rows() > 1;
  const bool from_chain = method == "generate_quantities";
  warnings.push_back(
      {codes::kNotAChain, "",
       fmt::format("{} is from CmdStan's method {}, not sample, so {}{}", table.file, method,
                   from_chain ? "the run that it was made from must be diagnosed too"
                              : "R-hat and effective sizes say nothing of how near it is to the posterior",
                   has_mean ? "; its first row is the fitted mean, and is left out" : ""),
       !from_chain});
  return has_mean ? 1 : 0;
}

std::string bracketed(const std::string& name) {
  const size_t first = name.find_first_of(".:");
  if (first == std::string::npos || first == 0 || name.ends_with('.') || name.ends_with(':') ||
      name.find_first_not_of(".:0123456789", first) != std::string::npos)
    return name;
  std::string result = name.substr(0, first);
  bool within = false;
  for (const char letter : name.substr(first)) {
    if (letter == '.') {
      result += std::exchange(within, true) ? ',' : '[';
    } else if (letter == ':') {
      result += std::exchange(within, false) ? "]." : ".";
    } else {
      result += letter;
    }
  }
  return within ? result + "]" : result;
}

}  // namespace myriad::detail
