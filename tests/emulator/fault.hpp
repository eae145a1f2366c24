#pragma once

#include <stdexcept>

namespace emulator {

/// What would be undefined or fatal on a device, or lies outside what is emulated.
class Fault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace emulator
