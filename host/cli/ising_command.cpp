#include <algorithm>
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
    if (!command.given("--size")) throw InputError("--size is required, as in --size 1024x1024");
    if (settings.betas.empty()) throw InputError("--beta or --temperature is required");
    if (command.given("--beta") && command.given("--temperature"))
      throw InputError("give --beta or --temperature, not both");
    for (double& value : settings.reweight) {
      if (!command.given("--temperature")) break;
      if (value <= 0) throw InputError("--reweight: a temperature must be above 0");
      value = 1 / value;
    }
    if (!settings.field_source.empty()) {
      if (command.given("--field")) throw InputError("give --field or --field-file, not both");
      settings.model.site_fields =
          read_field_file(settings.field_source, std::max<int64_t>(1, settings.model.layers) * settings.model.rows,
                          settings.model.columns);
    }
    return supervise(settings, own->output, [&] { return run_ising(settings); });
  });
}

}  // namespace myriad::cli
