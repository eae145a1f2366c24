#include <fmt/core.h>

#include <memory>
#include <tuple>

#include "host/cli/commands.hpp"
#include "host/cli/common_options.hpp"
#include "host/cli/values.hpp"
#include "myriad/ising.hpp"

namespace myriad::cli {
namespace {

struct IsingCommand {
  IsingSettings settings;
  Output output;
  bool has_size = false, has_field = false;

  void set_betas(std::vector<double> betas) {
    if (!settings.betas.empty()) throw InputError("give --beta or --temperature, not both");
    settings.betas = std::move(betas);
  }

  void set_temperatures(std::vector<double> values) {
    for (double& value : values) {
      if (value <= 0) throw InputError(fmt::format("a temperature must be above 0, not {}", value));
      value = 1 / value;
    }
    set_betas(std::move(values));
  }

  void add_model_options(Command& command) {
    IsingModel& model = settings.model;
    command.group("Model");
    command.option("--size", "ROWSxCOLUMNS", "Required", [&](Text text) {
      std::tie(model.rows, model.columns) = parse_size(text);
      has_size = true;
    });
    command.option("--beta", "B", "Inverse temperature: a value, a list a,b,c or a range from:to:count",
                   [&](Text text) { set_betas(parse_reals(text)); });
    command.option("--temperature", "T", "In place of --beta, in the same forms",
                   [&](Text text) { set_temperatures(parse_reals(text)); });
    command.option("--coupling", "J", "Default: 1", [&](Text text) { model.coupling = parse_real(text); });
    command.option("--field", "H", "Default: 0", [&](Text text) {
      model.field = parse_real(text);
      has_field = true;
    });
    command.path("--field-file", "GRID.csv", "A field for each site", settings.field_source);
    command.option("--boundary", "periodic|open", "Default: periodic", [&](Text text) {
      model.boundary = parse_choice<Boundary>(text, {{"periodic", Boundary::kPeriodic}, {"open", Boundary::kOpen}});
    });
    command.option("--start", "random|ordered", "Default: ordered if beta |J| >= 0.42, else random", [&](Text text) {
      settings.start =
          parse_choice<Start>(text, {{"random", Start::kRandom}, {"ordered", Start::kOrdered}, {"auto", Start::kAuto}});
    });
    command.option("--update", "auto|gibbs|cluster", "Default: gibbs with --sweeps, else whichever suits the problem",
                   [&](Text text) {
                     settings.update = parse_choice<Update>(
                         text, {{"auto", Update::kAuto}, {"gibbs", Update::kGibbs}, {"cluster", Update::kCluster}});
                   });
    command.option("--sweeps", "N", "For each chain, after warm-up (default: 2000 to 100000, by size)",
                   [&](Text text) { settings.sweeps = parse_count(text); });
    command.flag("--exact", "Show the true values too, where they are known", settings.exact);
    command.path("--snapshot", "FILE.png", "A picture of the first chain's last state", settings.snapshot_file);
  }

  int run() {
    if (!has_size) throw InputError("--size is required, as in --size 1024x1024");
    if (settings.betas.empty()) throw InputError("--beta or --temperature is required");
    if (!settings.field_source.empty()) {
      if (has_field) throw InputError("give --field or --field-file, not both");
      settings.model.site_fields = read_field_file(settings.field_source, settings.model.rows, settings.model.columns);
    }
    return supervise(settings, output, [&] { return run_ising(settings); });
  }
};

}  // namespace

void add_ising(Command& root) {
  const auto ising = std::make_shared<IsingCommand>();
  Command command = root.subcommand("ising", "Checkerboard Gibbs sampling of the two-dimensional Ising model");
  ising->add_model_options(command);
  add_run_options(command, ising->settings, "256 up to 32x32, 4 up to 2048x2048, else 1",
                  "a quarter of the default sweeps");
  add_control_options(command, ising->settings);
  add_output_options(command, ising->output);
  command.action([ising] { return ising->run(); });
}

}  // namespace myriad::cli
