// Lets long work that has no settings at hand, such as reading or compiling, ask whether to stop.
#pragma once

#include <functional>
#include <utility>

#include "myriad/errors.hpp"

namespace myriad::detail {

/// While it lives, `stop_if_asked` on this thread asks `interrupted`, which may be empty and must outlive it.
class Cancellable {
 public:
  explicit Cancellable(const std::function<bool()>& interrupted) : before_(std::exchange(current(), &interrupted)) {}
  Cancellable(const Cancellable&) = delete;
  Cancellable& operator=(const Cancellable&) = delete;
  ~Cancellable() { current() = before_; }

  static bool asked() { return current() != nullptr && *current() && (*current())(); }

 private:
  static const std::function<bool()>*& current() {
    thread_local const std::function<bool()>* interrupted = nullptr;
    return interrupted;
  }

  const std::function<bool()>* before_;
};

inline void stop_if_asked() {
  if (Cancellable::asked()) throw Interrupted();
}

}  // namespace myriad::detail
