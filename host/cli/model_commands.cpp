#include <cstdio>
#include <memory>

#include "host/cli/commands.hpp"
#include "host/cli/output.hpp"
#include "myriad/density.hpp"

namespace myriad::cli {

void add_model_commands(Command& root) {
  const auto to_terminal = [](const std::string& notice) { std::fprintf(stderr, "myriad: %s\n", notice.c_str()); };
  const auto checked = std::make_shared<ModelInputs>();
  checked->on_notice = to_terminal;
  Command check = root.subcommand("check", "Check a Stan program, and with --data, its data");
  check.settings(list_settings(*checked));
  check.action([checked] {
    std::string text;
    for (const Warning& note : check_model(*checked)) text += "note: " + note.message + "\n";
    print(text + checked->model + " is valid\n");
    return 0;
  });

  const auto evaluated = std::make_shared<DensitySettings>();
  evaluated->on_notice = to_terminal;
  Command density =
      root.subcommand("density", "Print a model's log density and gradient at unconstrained points, as JSON");
  density.settings(list_settings(*evaluated));
  density.action([evaluated] {
    if (evaluated->points_file.empty()) throw InputError("give the points with --at FILE.json");
    print(to_json(evaluate_density(*evaluated)));
    return 0;
  });

  struct Choices {
    GenerateSettings settings;
    Output output;
  };
  const auto own = std::make_shared<Choices>();
  Command generating =
      root.subcommand("generate", "Compute a model's generated quantities for draws that exist, as on new data");
  generating.settings(list_settings(own->settings));
  add_output_options(generating, own->output);
  generating.action([own, to_terminal] {
    if (!own->output.quiet) own->settings.on_notice = to_terminal;
    own->settings.other_files = files_of(own->output);
    return present(own->output, [&] { return generate(own->settings); });
  });
}

}  // namespace myriad::cli
