// A thin face on CLI11, whose header is slow to compile. Values arrive as text; values.hpp converts them.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace myriad::cli {

class Command {
 public:
  using Setter = std::function<void(const std::string&)>;

  explicit Command(CLI::App& app, std::function<int()>& chosen) : app_(&app), chosen_(&chosen) {}

  Command subcommand(const std::string& name, const std::string& help);
  /// A heading in --help for the options that follow.
  void group(const std::string& heading);
  /// An InputError from `set` gets the option's name in front.
  void option(const std::string& name, const std::string& value, const std::string& help, const Setter& set);
  void repeated(const std::string& name, const std::string& value, const std::string& help, const Setter& add);
  void path(const std::string& name, const std::string& value, const std::string& help, std::string& target);
  void flag(const std::string& name, const std::string& help, bool& target);
  void argument(const std::string& name, const std::string& help, std::string& target, bool required = true);
  void arguments(const std::string& name, const std::string& help, std::vector<std::string>& target);
  /// What to do if this command is the one given; it returns the exit code.
  void action(std::function<int()> run);

 private:
  CLI::App* app_;
  std::function<int()>* chosen_;
};

/// Parses, runs the chosen action and returns the exit code. Bad usage throws an InputError.
int run_command_line(int count, char** words, const std::function<void(Command&)>& define);

}  // namespace myriad::cli
