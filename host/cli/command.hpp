// A thin face on CLI11, whose header is slow to compile.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "myriad/setting_list.hpp"

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace myriad::cli {

/// What the commands of one command line share.
struct Parse {
  std::function<int()> chosen;
  std::map<std::string, std::string> flags;  ///< by the name of their setting
};

class Command {
 public:
  explicit Command(CLI::App& app, Parse& parse) : app_(&app), parse_(&parse) {}

  Command subcommand(const std::string& name, const std::string& help);
  /// A heading in --help for the options that follow.
  void group(const std::string& heading);
  /// An option or argument for each.
  void settings(const std::vector<Setting>& settings);
  /// After parsing.
  [[nodiscard]] bool given(const std::string& flag) const;

  // For what is no setting of the library.
  void option(const std::string& name, const std::string& value, const std::string& help, std::string& target);
  void flag(const std::string& name, const std::string& help, bool& target);
  void argument(const std::string& name, const std::string& help, std::string& target, bool required = true);
  void arguments(const std::string& name, const std::string& help, std::vector<std::string>& target);
  /// What to do if this command is the one given; it returns the exit code.
  void action(std::function<int()> run);

 private:
  void add(const Setting& setting);

  CLI::App* app_;
  Parse* parse_;
};

/// Parses, runs the chosen action and returns the exit code. Bad usage throws an InputError. Errors name flags.
int run_command_line(int count, char** words, const std::function<void(Command&)>& define);

}  // namespace myriad::cli
