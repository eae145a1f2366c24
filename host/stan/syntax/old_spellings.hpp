// Gathers the spellings in a program that Stan has removed, for one note.
#pragma once

#include "host/stan/syntax/sources.hpp"

namespace myriad::detail::stan {

class OldSpellings {
 public:
  /// `spelling` is as "<- (now =)".
  void note(Location where, const std::string& spelling);
  /// Empty if there were none.
  [[nodiscard]] std::string sentence(const Sources& sources) const;

 private:
  Location first_;
  std::vector<std::string> spellings_;
};

}  // namespace myriad::detail::stan
