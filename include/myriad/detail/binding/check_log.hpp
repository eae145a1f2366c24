// What the trial run of a model finds. It runs in a process of its own, which shares this with the host.
#pragma once

namespace myriad::detail {

struct CheckLog {
  static constexpr int kTextBytes = 1024;

  char member[kTextBytes];          ///< the model's function that is running
  char fault[kTextBytes];           ///< why the model cannot be run
  char gradient_fault[kTextBytes];  ///< why it cannot be run by a sampler that follows the gradient
  long long local_numbers;          ///< the most that its own vectors and matrices held at once
  bool finished;
};

}  // namespace myriad::detail
