#include <memory>

#include "host/cli/commands.hpp"
#include "host/cli/common_options.hpp"
#include "host/cli/values.hpp"
#include "myriad/resume.hpp"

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
  command.option("--iterations,--sweeps", "N", "The length in all (default: as first planned)",
                 [own](Text text) { own->settings.length = parse_count(text); });
  add_control_options(command, own->settings);
  add_resource_options(command, own->settings);
  add_output_options(command, own->output);
  command.action(
      [own] { return supervise(own->settings, own->output, [&] { return resume(own->checkpoint, own->settings); }); });
}

}  // namespace myriad::cli
