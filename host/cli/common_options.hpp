// The options that several commands share.
#pragma once

#include <string>

#include "host/cli/command.hpp"
#include "host/cli/output.hpp"

namespace myriad::cli {

using Text = const std::string&;

void add_resource_options(Command& command, Resources& resources);
void add_summary_options(Command& command, SummarySettings& summary);
/// Chains, summaries and resources. The texts say what the defaults are.
void add_run_options(Command& command, RunSettings& settings, const std::string& chains, const std::string& warmup);
void add_control_options(Command& command, RunControl& control);
void add_output_options(Command& command, Output& output, bool report = true);

}  // namespace myriad::cli
