#include <memory>

#include "host/cli/commands.hpp"
#include "host/cli/common_options.hpp"
#include "host/cli/values.hpp"
#include "myriad/sample.hpp"

namespace myriad::cli {
namespace {

struct SampleCommand {
  SampleSettings settings;
  Output output;
  bool no_transform = false;

  void add_model_options(Command& command) {
    command.argument("MODEL", "A name from `myriad models`, or a header FILE.hpp", settings.model);
    command.group("Model");
    command.path("--data", "FILE.json|FILE.csv", "Default: a built-in model's example", settings.data_file);
    command.repeated("--set", "name=value", "A number, a list a,b,c or a JSON array; may be repeated", [&](Text text) {
      const size_t sign = text.find('=');
      if (sign == std::string::npos || sign == 0) throw InputError("expected name=value, not \"" + text + "\"");
      try {
        settings.data[text.substr(0, sign)] = parse_data_field(text.substr(sign + 1));
      } catch (const InputError& error) {
        throw InputError(text.substr(0, sign) + ": " + error.what());
      }
    });
    command.repeated("--probability", "'theta>0.5'", "Estimate an event's probability; may be repeated",
                     [&](Text text) { settings.probabilities.push_back(text); });
    command.option("--evidence", "importance|reciprocal", "Estimate the log normalising constant", [&](Text text) {
      settings.evidence =
          parse_choice<Evidence>(text, {{"importance", Evidence::kImportance}, {"reciprocal", Evidence::kReciprocal}});
    });
  }

  void add_sampler_options(Command& command) {
    command.group("Sampler");
    command.option("--sampler", "NAME",
                   "random-walk, independence, langevin, hmc, gibbs or direct (default: gibbs if the model has it, "
                   "else random-walk)",
                   [&](Text text) {
                     using enum Sampler;
                     settings.sampler = parse_choice<Sampler>(text, {{"random-walk", kRandomWalk},
                                                                     {"independence", kIndependence},
                                                                     {"langevin", kLangevin},
                                                                     {"hmc", kHmc},
                                                                     {"gibbs", kGibbs},
                                                                     {"direct", kDirect}});
                   });
    command.option("--scan", "fixed|random", "The order of Gibbs updates (default: fixed)", [&](Text text) {
      settings.scan = parse_choice<Scan>(text, {{"fixed", Scan::kFixed}, {"random", Scan::kRandom}});
    });
    command.option("--proposal", "SPEC",
                   "Walks: normal (default), t(df), ball, beta-walk(k), model. Independent: prior, uniform(a,b), "
                   "beta(a,b), normal(m,s), t(df,m,s), or fitted: normal, t(df)",
                   [&](Text text) { settings.proposal = text; });
    command.option("--scale", "S[,S...]",
                   "One sd, one for each parameter, or a covariance (default: adapted in warm-up)",
                   [&](Text text) { settings.scale = parse_data_field(text).values; });
    command.flag("--no-transform", "Move bounded parameters on their own scale", no_transform);
    command.path("--init", "FILE", "Starts, as JSON or a table, taken in turn (default: dispersed)",
                 settings.init_file);
    command.option("--precision", "f64|f32", "Default: f64", [&](Text text) {
      settings.precision = parse_choice<Precision>(text, {{"f64", Precision::kF64}, {"f32", Precision::kF32}});
    });
    command.option("--iterations", "N",
                   "For each chain, after warm-up (default: 1000 to 2000, for a walk 1000 more for each parameter; "
                   "doubled up to 3 times while the chains disagree)",
                   [&](Text text) { settings.iterations = parse_count(text); });
  }
};

}  // namespace

void add_sample(Command& root) {
  const auto own = std::make_shared<SampleCommand>();
  Command command = root.subcommand("sample", "Sample a built-in model or your own with many chains");
  own->add_model_options(command);
  own->add_sampler_options(command);
  add_run_options(command, own->settings, "256, or the model's own",
                  "until adaptation settles; 500 for Gibbs, 1000 for a fixed proposal");
  add_control_options(command, own->settings);
  add_output_options(command, own->output);
  command.action([own] {
    own->settings.transform = !own->no_transform;
    return supervise(own->settings, own->output, [&] { return sample(own->settings); });
  });
}

}  // namespace myriad::cli
