// The options that several commands share, and what they do about output.
#pragma once

#include <functional>
#include <string>

#include "host/cli/command.hpp"
#include "myriad/result.hpp"
#include "myriad/settings.hpp"

namespace myriad::cli {

struct Output {
  bool json = false, quiet = false, strict = false;
};

void add_resource_options(Command& command, Resources& resources);
void add_summary_options(Command& command, SummarySettings& summary);
/// Chains, summaries and resources. The texts say what the defaults are.
void add_run_options(Command& command, RunSettings& settings, const std::string& chains, const std::string& warmup);
void add_output_options(Command& command, Output& output);

/// Throws if standard output cannot take it.
void print(const std::string& text);
/// Prints a result and returns the exit code.
int present(const Result& result, const Output& output);
/// Calls `run` under a progress bar, and presents its result.
int run_and_present(RunSettings& settings, const Output& output, const std::function<Result()>& run);

}  // namespace myriad::cli
