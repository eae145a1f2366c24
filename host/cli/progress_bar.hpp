#pragma once

#include "myriad/settings.hpp"

namespace myriad::cli {

/// One line on stderr, redrawn a few times a second and erased at the end.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void show(const Progress& progress);

 private:
  double drawn_at_ = 0;
};

}  // namespace myriad::cli
