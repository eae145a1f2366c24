#pragma once

#include <cstdio>
#include <exception>
#include <string>

/// Calls `body` with the program's one optional argument, a size, and turns an exception into a message.
template <class Body>
int run_example(int count, char** words, double size, const Body& body) try {
  body(static_cast<int64_t>(count > 1 ? std::stod(words[1]) : size));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s: %s\n", words[0], error.what());
  return 1;
}
