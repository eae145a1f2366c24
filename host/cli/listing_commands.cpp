#include <memory>

#include "host/cli/commands.hpp"
#include "host/cli/output.hpp"
#include "myriad/devices.hpp"
#include "myriad/sample.hpp"
#include "myriad/selftest.hpp"

namespace myriad::cli {

void add_listings(Command& root) {
  struct Choices {
    bool json = false;
    std::string model;
  };
  const auto choices = std::make_shared<Choices>();
  const auto add = [&](const char* name, const char* help) {
    Command command = root.subcommand(name, help);
    command.flag("--json", "Print JSON", choices->json);
    return command;
  };
  const auto show = [choices](const auto& listing) {
    print(choices->json ? to_json(listing) : to_table(listing));
    return 0;
  };

  Command models = add("models", "Describe the built-in models");
  models.argument("MODEL", "Only this one", choices->model, false);
  models.action([choices, show] {
    return show(choices->model.empty() ? list_models() : std::vector{describe_model(choices->model)});
  });
  add("devices", "List the GPUs and instruction sets, best first").action([show] { return show(list_devices()); });
  add("selftest", "Hold each device to exact values and to the others").action([show] {
    const SelfTest test = run_selftest();
    show(test);
    return test.passed() ? 0 : 1;
  });
}

}  // namespace myriad::cli
