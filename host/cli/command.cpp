#include "host/cli/command.hpp"

#include <CLI/CLI.hpp>

#include "myriad/errors.hpp"
#include "myriad/version.hpp"

namespace myriad::cli {
namespace {

Command::Setter naming(const std::string& name, const Command::Setter& set) {
  return [name, set](const std::string& text) {
    try {
      set(text);
    } catch (const InputError& error) {
      throw InputError(name + ": " + error.what());
    }
  };
}

}  // namespace

Command Command::subcommand(const std::string& name, const std::string& help) {
  return Command(*app_->add_subcommand(name, help), *chosen_);
}

void Command::group(const std::string& heading) { app_->option_defaults()->group(heading); }

void Command::option(const std::string& name, const std::string& value, const std::string& help, const Setter& set) {
  app_->add_option_function<std::string>(name, naming(name, set), help)->option_text(value);
}

void Command::repeated(const std::string& name, const std::string& value, const std::string& help, const Setter& add) {
  const auto add_each = [add = naming(name, add)](const CLI::results_t& texts) {
    for (const std::string& text : texts) add(text);
    return true;
  };
  app_->add_option(name, add_each, help)->option_text(value)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void Command::path(const std::string& name, const std::string& value, const std::string& help, std::string& target) {
  option(name, value, help, [&target](const std::string& text) {
    if (text.empty()) throw InputError("the file name is empty");
    target = text;
  });
}

void Command::flag(const std::string& name, const std::string& help, bool& target) {
  app_->add_flag(name, target, help);
}

void Command::argument(const std::string& name, const std::string& help, std::string& target, bool required) {
  app_->add_option(name, target, help)->required(required)->type_name("");
}

void Command::arguments(const std::string& name, const std::string& help, std::vector<std::string>& target) {
  const auto keep = [&target](const CLI::results_t& texts) { return !(target = texts).empty(); };
  app_->add_option(name, keep, help)->required()->expected(1, -1)->allow_extra_args();
}

void Command::action(std::function<int()> run) {
  app_->callback([chosen = chosen_, run = std::move(run)] { *chosen = run; });
}

int run_command_line(int count, char** words, const std::function<void(Command&)>& define) {
  CLI::App app("Batch MCMC on GPUs and SIMD CPUs. Counts may be typed as 1e6.", "myriad");
  app.set_version_flag("--version", std::string("myriad ") + kVersion);
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(40);
  std::function<int()> chosen;
  Command root(app, chosen);
  define(root);
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + " (see --help)");
  }
  if (!chosen) throw InputError("name a command, such as `myriad ising --size 64x64 --beta 0.4`; --help lists them");
  return chosen();
}

}  // namespace myriad::cli
