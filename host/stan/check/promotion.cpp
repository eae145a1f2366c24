#include "host/stan/check/promotion.hpp"

#include <algorithm>

namespace myriad::detail::stan {

std::optional<int> promotions(const Type& from, const Type& to) {
  if (from.array_rank != to.array_rank || from.members.size() != to.members.size()) return std::nullopt;
  if (from.base == Base::kInt && to.base == Base::kReal) return 1;
  if (from.base != to.base) return std::nullopt;
  int total = 0;
  for (size_t member = 0; member < from.members.size(); ++member) {
    const std::optional<int> count = promotions(from.members[member], to.members[member]);
    if (!count) return std::nullopt;
    total += *count;
  }
  return total;
}

std::optional<Type> promoted_together(const Type& one, const Type& other) {
  if (promotions(one, other)) return other;
  if (promotions(other, one)) return one;
  if (one.members.empty() || one.members.size() != other.members.size() || one.array_rank != other.array_rank)
    return std::nullopt;
  Type both{Base::kTuple, one.array_rank};
  for (size_t member = 0; member < one.members.size(); ++member) {
    std::optional<Type> type = promoted_together(one.members[member], other.members[member]);
    if (!type) return std::nullopt;
    both.members.push_back(std::move(*type));
  }
  return both;
}

bool holds_only_ints(const Type& type) {
  return type.base == Base::kTuple ? std::all_of(type.members.begin(), type.members.end(), holds_only_ints)
                                   : type.base == Base::kInt;
}

bool holds_any_int(const Type& type) {
  return type.base == Base::kInt || std::any_of(type.members.begin(), type.members.end(), holds_any_int);
}

}  // namespace myriad::detail::stan
