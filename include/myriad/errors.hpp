#pragma once

#include <stdexcept>
#include <string>

namespace myriad {

/// Settings or data that cannot be used. Thrown before any work starts; the command line exits with 2.
/// A message names settings in backquotes, as in "`max_lag` must be between 1 and 10000".
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// The first setting that the message names, or nothing if the fault lies elsewhere, as in a file.
  [[nodiscard]] std::string setting() const;
};

/// A failure while running, such as a device fault or a full disk. The command line exits with 1.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A call was asked to stop before it had any result. The command line exits with 128 plus the signal.
class Interrupted : public RunError {
 public:
  Interrupted() : RunError("interrupted") {}
};

}  // namespace myriad
