#include <algorithm>
#include <cstdio>
#include <new>
#include <optional>
#include <string>
#include <thread>

#include "host/cli/commands.hpp"
#include "myriad/cluster.hpp"
#include "myriad/errors.hpp"

namespace {

int fail(std::string message, int code) {
  // A message may quote a file, which must not command the terminal.
  std::ranges::replace_if(message, [](unsigned char c) { return c < 0x20 && c != '\n'; }, ' ');
  // Bad input is mostly the same for all ranks, so the others give the first time to say so and end them.
  if (code == 2 && myriad::Cluster::rank() != 0) std::this_thread::sleep_for(std::chrono::seconds(2));
  std::fprintf(stderr, "myriad: %s\n", message.c_str());
  myriad::Cluster::abort(code);
  return code;
}

void define_commands(myriad::cli::Command& root) {
  using namespace myriad::cli;
  for (const auto add : {add_ising, add_sample, add_model_commands, add_diagnose, add_markov, add_resume, add_listings})
    add(root);
}

}  // namespace

int main(int count, char** words) {
  // It outlives the handlers, which end the other ranks.
  std::optional<myriad::Cluster> cluster;
  try {
    cluster.emplace();
    return myriad::cli::run_command_line(count, words, define_commands);
  } catch (const myriad::InputError& error) {
    return fail(error.what(), 2);
  } catch (const std::bad_alloc&) {
    return fail("out of memory; `myriad devices` shows what this process may use", 1);
  } catch (const std::exception& error) {
    return fail(error.what(), 1);
  }
}
