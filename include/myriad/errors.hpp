#pragma once

#include <stdexcept>

namespace myriad {

/// Settings or data that cannot be used. Thrown before any work starts; the command line exits with 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A failure while running, such as a device fault or a full disk. The command line exits with 1.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace myriad
