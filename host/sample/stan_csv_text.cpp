#include "host/sample/stan_csv_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cctype>
#include <ctime>
#include <filesystem>

#include "host/files/json.hpp"
#include "myriad/version.hpp"

namespace myriad::detail {
namespace {

/// Readers split comments at line ends and at =, and some decode them strictly. The rest is escaped as in a URL.
std::string as_comment_text(const std::string& text) {
  std::string safe;
  for (const unsigned char c : text) {
    const bool plain = c < 128 && (std::isalnum(c) != 0 || std::string_view(" _-+./:,()").find(c) != std::string::npos);
    safe += plain ? std::string(1, c) : fmt::format("%{:02X}", c);
  }
  return safe;
}

/// A choice is an object whose "value" names it.
std::string as_stan_comments(const Json& settings, int indent = 0) {
  std::string lines;
  for (const auto& [key, setting] : settings.items()) {
    if (key == "value") continue;
    lines += fmt::format("# {:{}}{}", "", indent, key);
    const Json& value = setting.contains("value") ? setting["value"] : setting;
    if (value.is_boolean()) {
      // RStan reads only this older spelling.
      lines += value.get<bool>() ? " = 1" : " = 0";
    } else if (!value.is_object()) {
      lines += " = " + (value.is_string() ? as_comment_text(value) : dump(value));
    }
    lines += '\n';
    if (setting.is_object()) lines += as_stan_comments(setting, indent + 2);
  }
  return lines;
}

std::string stan_datetime(int64_t microseconds) {
  const std::time_t seconds = microseconds / 1'000'000;
  std::tm parts{};
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%F %T UTC", gmtime_r(&seconds, &parts))};
}

Json stan_algorithm(const StanCsvText::Run& run) {
  if (!run.task.has_records) return {{"value", "fixed_param"}};
  const Tuner& tuner = *run.task.method.tuner;
  // A Langevin step is one leapfrog step.
  double path = tuner.scale();
  for (const NamedValue& tuned : tuner.tuned()) {
    if (tuned.name == "trajectory_length") path = tuned.value;
  }
  // No tree is built, so treedepth__ is 0. Readers need a limit to hold it to.
  const Json engine{{"value", "static"}, {"static", {{"int_time", path}, {"max_depth", 1}}}};
  return {{"value", "hmc"},
          {"hmc",
           {{"engine", engine},
            {"metric", {{"value", run.metric.dense ? "dense_e" : "diag_e"}}},
            {"metric_file", ""},
            {"stepsize", tuner.scale()},
            {"stepsize_jitter", 0}}}};
}

Json stan_method(const StanCsvText::Run& run) {
  // Under fixed_param, CmdStan states this length and takes no step. CmdStanPy 1.3 refuses a length of 0.
  constexpr int64_t kUnusedWarmUp = 1000;
  const bool skips_warm_up = !run.task.has_records && run.entry.warmup == 0;
  return {{"value", "sample"},
          {"sample",
           {{"num_samples", run.entry.draws * run.plan.thin},
            {"num_warmup", skips_warm_up ? kUnusedWarmUp : run.entry.warmup},
            {"save_warmup", false},
            {"thin", run.plan.thin},
            {"adapt", {{"engaged", run.task.method.adapts}, {"save_metric", run.task.has_records}}},
            {"algorithm", stan_algorithm(run)},
            {"num_chains", 1}}}};
}

std::string stan_init(const SamplingTask& task) {
  if (!task.settings.init_file.empty()) return task.settings.init_file;
  if (!task.settings.init.empty()) return "given";
  return task.model.stan() != nullptr ? "2" : "dispersed";
}

/// Each chain is described as a run of its own, so that any of the files can be read without the rest.
Json stan_settings(const StanCsvText::Run& run, int64_t chain, const std::string& file) {
  constexpr int kDigitsOfDouble = 17;
  return {{"start_datetime", stan_datetime(run.started)},
          {"method", stan_method(run)},
          {"id", chain + 1},
          {"data", {{"file", run.task.settings.data_file}}},
          {"init", stan_init(run.task)},
          {"random", {{"seed", run.plan.seed}}},
          {"output",
           {{"file", file}, {"diagnostic_file", ""}, {"sig_figs", kDigitsOfDouble}, {"save_cmdstan_config", true}}},
          {"num_threads", 1},
          {"stanc_version", fmt::format("none (Myriad {})", kVersion)},
          {"stancflags", ""},
          {"myriad_version", kVersion},
          {"myriad_sampler", run.task.method.title},
          {"myriad_warmup", run.entry.warmup}};
}

/// A dense one's rows, or the diagonal as one row.
std::vector<std::vector<double>> inverse_metric_rows(const Covariance& metric) {
  if (!metric.dense) {
    std::vector<double> variances = metric.factor;
    for (double& value : variances) value *= value;
    return {variances};
  }
  const SquareMatrix matrix = matrix_of(metric);
  std::vector<std::vector<double>> rows;
  for (auto first = matrix.values.begin(); first != matrix.values.end(); first += matrix.size)
    rows.emplace_back(first, first + matrix.size);
  return rows;
}

}  // namespace

std::string stan_csv_stem(const std::string& model) {
  constexpr size_t kLongest = 100;
  std::string stem = std::filesystem::path(model).stem().string().substr(0, kLongest);
  for (char& c : stem) {
    if (const auto code = static_cast<unsigned char>(c); code >= 128 || std::isalnum(code) == 0) c = '_';
  }
  stem.erase(0, stem.find_first_not_of('_'));
  stem.erase(stem.find_last_not_of('_') + 1);
  return stem.empty() ? "output" : stem;
}

std::string stan_csv_mark(int64_t started) { return fmt::format("# myriad_run = {}", started); }

StanCsvText::StanCsvText(const Run& run) : run_(run) {
  timing = fmt::format(
      "# \n#  Elapsed Time: {:.3f} seconds (Warm-up)\n#                {:.3f} seconds (Sampling)\n"
      "#                {:.3f} seconds (Total)\n# \n",
      run.warmup_seconds, run.seconds - run.warmup_seconds, run.seconds);
  if (!run.task.has_records) return;

  const double step_size = run.task.method.tuner->scale();
  const bool dense = run.metric.dense;
  const std::vector<std::vector<double>> rows = inverse_metric_rows(run.metric);
  adaptation = fmt::format("# Adaptation terminated\n# Step size = {}\n# {} of inverse mass matrix:\n", step_size,
                           dense ? "Elements" : "Diagonal elements");
  for (const std::vector<double>& row : rows) adaptation += fmt::format("# {}\n", fmt::join(row, ", "));
  metric_json = dump({{"stepsize", step_size},
                      {"metric_type", dense ? "dense_e" : "diag_e"},
                      {"inv_metric", dense ? Json(rows) : Json(rows[0])}}) +
                '\n';
}

std::string StanCsvText::configuration(int64_t chain, const std::string& file) const {
  return fmt::format(
      "# stan_version_major = 2\n# stan_version_minor = 39\n# stan_version_patch = 0\n# model = {}_model\n{}{}\n",
      stan_csv_stem(run_.task.model.name()), as_stan_comments(stan_settings(run_, chain, file)),
      stan_csv_mark(run_.started));
}

std::string StanCsvText::config_json(int64_t chain, const std::string& file) const {
  Json config{{"stan_major_version", "2"},
              {"stan_minor_version", "39"},
              {"stan_patch_version", "0"},
              {"model_name", stan_csv_stem(run_.task.model.name()) + "_model"}};
  config.update(stan_settings(run_, chain, file));
  return dump(config, 2) + '\n';
}

}  // namespace myriad::detail
