#include <memory>

#include "host/cli/commands.hpp"
#include "host/cli/output.hpp"

namespace myriad::cli {

void add_ising(Command& root) {
  struct Choices {
    IsingSettings settings;
    Output output;
  };
  const auto own = std::make_shared<Choices>();
  Command command = root.subcommand("ising", "Sample the Ising model in two or three dimensions");
  command.settings(list_settings(own->settings));
  add_output_options(command, own->output);
  command.action([own, command] {
    IsingSettings& settings = own->settings;
    finish_settings(settings, [&](const std::string& name) { return command.given("--" + name); });
    return supervise(settings, own->output, [&] { return run_ising(settings); });
  });
}

}  // namespace myriad::cli
