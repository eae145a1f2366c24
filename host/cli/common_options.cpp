#include "host/cli/common_options.hpp"

#include "host/cli/values.hpp"

namespace myriad::cli {

void add_resource_options(Command& command, Resources& resources) {
  command.group("Hardware");
  command.option("--backend", "auto|cuda|cpu", "Default: auto, a GPU if one works", [&](Text text) {
    resources.backend = parse_choice<BackendKind>(
        text, {{"auto", BackendKind::kAuto}, {"cuda", BackendKind::kCuda}, {"cpu", BackendKind::kCpu}});
  });
  command.option("--device", "N", "A GPU or instruction set from `myriad devices` (default: 0)",
                 [&](Text text) { resources.device = parse_small_count(text); });
  command.option("--threads", "N", "CPU threads (default: one for each core)",
                 [&](Text text) { resources.threads = parse_small_count(text); });
  command.option("--max-memory", "4G", "Refuse a run that needs more (default: what is free)",
                 [&](Text text) { resources.max_memory = parse_bytes(text); });
}

void add_summary_options(Command& command, SummarySettings& summary) {
  command.group("Summaries");
  command.option("--superchains", "K", "Groups of chains that share a start, for nested R-hat (default: none)",
                 [&](Text text) { summary.superchains = parse_count(text); });
  command.option("--max-lag", "N", "Last lag of the ACF (default: " + std::to_string(summary.max_lag) + ")",
                 [&](Text text) { summary.max_lag = parse_small_count(text); });
  command.option("--batch-size", "N|acf", "For batch means (default: chosen so that intervals cover)", [&](Text text) {
    summary.batch_size_from_acf = text == "acf";
    if (text != "acf" && text != "auto") summary.batch_size = parse_count(text);
  });
}

void add_run_options(Command& command, RunSettings& settings, const std::string& chains, const std::string& warmup) {
  command.group("Chains");
  command.option("--chains", "N", "Default: " + chains, [&](Text text) { settings.chains = parse_count(text); });
  command.option("--warmup", "N", "Default: " + warmup, [&](Text text) { settings.warmup = parse_count(text); });
  command.option("--thin", "N", "Record every N-th step (default: 1)",
                 [&](Text text) { settings.thin = parse_count(text); });
  command.option("--seed", "S", "Default: drawn, and reported", [&](Text text) { settings.seed = parse_seed(text); });
  command.path("--draws", "FILE.csv|FILE.npy", "Write every recorded draw", settings.draws_file);
  add_summary_options(command, settings);
  add_resource_options(command, settings);
}

void add_control_options(Command& command, RunControl& control) {
  command.group("Long runs");
  command.path("--checkpoint", "FILE", "Save the run there, for `myriad resume`", control.checkpoint_file);
  command.option("--checkpoint-every", "SECONDS", "Default: 600",
                 [&](Text text) { control.checkpoint_every = parse_real(text); });
  command.option("--until-ess", "N", "Sample until every ESS is N or more and R-hat passes",
                 [&](Text text) { control.until_ess = parse_real(text); });
  command.option("--until-mcse", "X", "Sample until every standard error is X or less and R-hat passes",
                 [&](Text text) { control.until_mcse = parse_real(text); });
  command.option("--max-seconds", "N", "End the run after this long",
                 [&](Text text) { control.max_seconds = parse_real(text); });
}

void add_output_options(Command& command, Output& output, bool report) {
  command.group("Output");
  command.flag("--json", "Print one JSON document instead of a table", output.json);
  if (report) command.path("--report", "FILE.html", "Write a page of plots too", output.report);
  command.flag("--quiet", "No progress bar or messages, except errors", output.quiet);
  command.flag("--strict", "Exit with 3 after a convergence warning", output.strict);
}

}  // namespace myriad::cli
