#include <algorithm>
#include <cstdio>
#include <new>
#include <string>

#include "host/cli/commands.hpp"
#include "myriad/errors.hpp"

namespace {

int fail(std::string message, int code) {
  // A message may quote a file, which must not command the terminal.
  std::ranges::replace_if(message, [](unsigned char c) { return c < 0x20 && c != '\n'; }, ' ');
  std::fprintf(stderr, "myriad: %s\n", message.c_str());
  return code;
}

void define_commands(myriad::cli::Command& root) {
  using namespace myriad::cli;
  for (const auto add : {add_ising, add_devices}) add(root);
}

}  // namespace

int main(int count, char** words) {
  try {
    return myriad::cli::run_command_line(count, words, define_commands);
  } catch (const myriad::InputError& error) {
    return fail(error.what(), 2);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", 1);
  } catch (const std::exception& error) {
    return fail(error.what(), 1);
  }
}
