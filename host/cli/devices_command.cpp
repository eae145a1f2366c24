#include <memory>

#include "host/cli/commands.hpp"
#include "host/cli/common_options.hpp"
#include "myriad/devices.hpp"

namespace myriad::cli {

void add_devices(Command& root) {
  const auto json = std::make_shared<bool>(false);
  Command command = root.subcommand("devices", "List the GPUs and instruction sets, best first");
  command.flag("--json", "Print JSON", *json);
  command.action([json] {
    const DeviceList list = list_devices();
    print(*json ? to_json(list) : to_table(list));
    return 0;
  });
}

}  // namespace myriad::cli
