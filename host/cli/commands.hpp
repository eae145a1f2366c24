#pragma once

#include "host/cli/command.hpp"

namespace myriad::cli {

void add_ising(Command& root);
void add_devices(Command& root);

}  // namespace myriad::cli
