#include <memory>

#include "host/cli/commands.hpp"
#include "host/cli/output.hpp"

namespace myriad::cli {

void add_resume(Command& root) {
  struct Choices {
    std::string checkpoint;
    ResumeSettings settings;
    Output output;
  };
  const auto own = std::make_shared<Choices>();
  Command command = root.subcommand("resume", "Finish or lengthen the run that a checkpoint holds");
  command.argument("CHECKPOINT", "Later checkpoints replace it, unless --checkpoint names another", own->checkpoint);
  command.settings(list_settings(own->settings));
  add_output_options(command, own->output);
  command.action(
      [own] { return supervise(own->settings, own->output, [&] { return resume(own->checkpoint, own->settings); }); });
}

}  // namespace myriad::cli
