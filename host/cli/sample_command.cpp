#include <memory>

#include "host/cli/commands.hpp"
#include "host/cli/output.hpp"

namespace myriad::cli {

void add_sample(Command& root) {
  struct Choices {
    SampleSettings settings;
    Output output;
  };
  const auto own = std::make_shared<Choices>();
  Command command = root.subcommand("sample", "Sample a Stan program, a header or a built-in model with many chains");
  command.settings(list_settings(own->settings));
  add_output_options(command, own->output);
  command.action([own] { return supervise(own->settings, own->output, [&] { return sample(own->settings); }); });
}

}  // namespace myriad::cli
