#include "host/cli/command.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>

#include "myriad/errors.hpp"
#include "myriad/version.hpp"

namespace myriad::cli {
namespace {

/// The library's errors name settings in backquotes.
std::string with_flags(std::string message, const Parse& parse) {
  for (const auto& [name, flag] : parse.flags) {
    const std::string quoted = "`" + name + "`";
    for (size_t at = message.find(quoted); at != std::string::npos; at = message.find(quoted, at)) {
      message.replace(at, quoted.size(), flag);
    }
  }
  return message;
}

Setting own_setting(const std::string& flag, const std::string& value, const std::string& help) {
  Setting setting{.name = flag.substr(2), .flag = flag, .value_hint = value, .help = help};
  std::ranges::replace(setting.name, '-', '_');
  return setting;
}

int parse_and_run(CLI::App& app, int count, char** words, const Parse& parse) {
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + " (see --help)");
  }
  if (!parse.chosen)
    throw InputError("name a command, such as `myriad ising --size 64x64 --beta 0.4`; --help lists them");
  return parse.chosen();
}

}  // namespace

Command Command::subcommand(const std::string& name, const std::string& help) {
  return Command(*app_->add_subcommand(name, help), *parse_);
}

void Command::group(const std::string& heading) { app_->option_defaults()->group(heading); }

void Command::add(const Setting& setting) {
  const auto set_each = [set = setting.set](const CLI::results_t& texts) {
    for (const std::string& text : texts) set(text);
    return true;
  };
  if (setting.flag.empty()) {
    app_->add_option(setting.value_hint, set_each, setting.help)->required();
    return;
  }
  parse_->flags[setting.name] = setting.flag;
  if (setting.kind == Setting::Kind::kSwitch) {
    const auto set = [set = setting.set](int64_t times) { set(times > 0 ? "true" : "false"); };
    app_->add_flag_function(setting.flag, set, setting.help);
    return;
  }
  CLI::Option* option = app_->add_option(setting.flag, set_each, setting.help)->option_text(setting.value_hint);
  if (setting.kind == Setting::Kind::kRepeated) option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  if (setting.value_hint.ends_with("FILE...")) option->expected(1, -1)->allow_extra_args();
}

void Command::settings(const std::vector<Setting>& settings) {
  for (const Setting& setting : settings) {
    if (!setting.group.empty()) group(setting.group);
    add(setting);
  }
}

bool Command::given(const std::string& flag) const { return app_->count(flag) > 0; }

void Command::option(const std::string& name, const std::string& value, const std::string& help, std::string& target) {
  Setting setting = own_setting(name, value, help);
  setting.set = [&target, name](const std::string& text) {
    if (text.empty()) throw InputError(name + ": the value is empty");
    target = text;
  };
  add(setting);
}

void Command::flag(const std::string& name, const std::string& help, bool& target) {
  Setting setting = own_setting(name, "", help);
  setting.kind = Setting::Kind::kSwitch;
  setting.set = [&target](const std::string& text) { target = text == "true"; };
  add(setting);
}

void Command::argument(const std::string& name, const std::string& help, std::string& target, bool required) {
  const auto take = [&target](const CLI::results_t& texts) {
    target = texts.front();
    return true;
  };
  app_->add_option(name, take, help)->required(required);
}

void Command::arguments(const std::string& name, const std::string& help, std::vector<std::string>& target) {
  const auto take = [&target](const CLI::results_t& texts) { return !(target = texts).empty(); };
  app_->add_option(name, take, help)->required()->expected(1, -1)->allow_extra_args();
}

void Command::action(std::function<int()> run) {
  app_->callback([parse = parse_, run = std::move(run)] { parse->chosen = run; });
}

int run_command_line(int count, char** words, const std::function<void(Command&)>& define) {
  CLI::App app("Batch MCMC on GPUs and SIMD CPUs. Counts may be typed as 1e6.", "myriad");
  app.set_version_flag("--version", std::string("myriad ") + kVersion);
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(40);
  Parse parse;
  Command root(app, parse);
  define(root);
  try {
    return parse_and_run(app, count, words, parse);
  } catch (const InputError& error) {
    throw InputError(with_flags(error.what(), parse));
  } catch (const RunError& error) {
    throw RunError(with_flags(error.what(), parse));
  }
}

}  // namespace myriad::cli
