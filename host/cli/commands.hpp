#pragma once

#include "host/cli/command.hpp"

namespace myriad::cli {

void add_ising(Command& root);
void add_sample(Command& root);
void add_diagnose(Command& root);
void add_markov(Command& root);
void add_resume(Command& root);
/// check, density and generate.
void add_model_commands(Command& root);
/// models, devices and selftest.
void add_listings(Command& root);

}  // namespace myriad::cli
