// What a Stan program may not exceed, so that reading and running it takes bounded time, memory and stack.
#pragma once

#include <cstddef>

namespace myriad::detail::stan {

inline constexpr size_t kMostProgramBytes = size_t{16} << 20;  ///< with each #include, as often as it is included
inline constexpr size_t kMostTokens = 1'000'000;  ///< `real a, b` counts its type twice, and `a += b` its left side
inline constexpr int kMostStatements = 100'000;
inline constexpr int kMostIncludes = 1000;
inline constexpr size_t kDeepestInclude = 32;
inline constexpr int kDeepestNesting = 100;      ///< of brackets, prefixes, powers, `?:`, statements and tuple types
inline constexpr int kTallestExpression = 1200;  ///< as a tree, in which each term of a long sum is a level
inline constexpr int kMostElseIfs = 300;         ///< that lead to any one statement
inline constexpr int kMostArrayAxes = 32;
inline constexpr size_t kMostTupleMembers = 256;             ///< with those of the tuples within it
inline constexpr size_t kMostTupleMembersInAll = 2'000'000;  ///< over the types of all expressions
inline constexpr size_t kMostOverloads = 256;

}  // namespace myriad::detail::stan
