#pragma once

#include <cstdint>
#include <cstdio>
#include <exception>
#include <optional>
#include <string>

/// The program's second argument. Without it, each run draws its own.
inline std::optional<uint64_t> example_seed;

/// Calls `body` with the program's first argument, a size, and turns an exception into a message.
template <class Body>
int run_example(int count, char** words, double size, const Body& body) try {
  if (count > 2) example_seed = std::stoull(words[2]);
  body(static_cast<int64_t>(count > 1 ? std::stod(words[1]) : size));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s: %s\n", words[0], error.what());
  return 1;
}
