#include "host/stan/syntax/old_spellings.hpp"

#include <algorithm>
#include <tuple>

namespace myriad::detail::stan {

void OldSpellings::note(Location where, const std::string& spelling) {
  const auto order = [](Location place) { return std::tuple(place.file, place.line, place.column); };
  if (spellings_.empty() || order(where) < order(first_)) first_ = where;
  if (std::find(spellings_.begin(), spellings_.end(), spelling) == spellings_.end()) spellings_.push_back(spelling);
}

std::string OldSpellings::sentence(const Sources& sources) const {
  if (spellings_.empty()) return "";
  std::string text =
      "From " + sources.place(first_) + ", the program has spellings that Myriad reads but Stan has removed: ";
  for (const std::string& spelling : spellings_) text += spelling + (&spelling == &spellings_.back() ? "." : "; ");
  return text;
}

}  // namespace myriad::detail::stan
