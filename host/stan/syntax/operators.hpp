// How Stan's operators are written, how tightly they bind, and which functions they stand for.
#pragma once

#include "host/stan/syntax/tree.hpp"

namespace myriad::detail::stan {

struct OperatorSpelling {
  Operator op;
  std::string_view symbol;
  int binding;                ///< from 1 for the loosest; 0 unless it is an infix that groups from the left
  std::string_view function;  ///< of the library, for containers; empty if it takes only scalars
};

inline constexpr int kBindingOfSums = 5;

/// In the order of the enumeration.
inline constexpr OperatorSpelling kOperatorSpellings[] = {
    {Operator::kNone, "", 0, ""},
    {Operator::kOr, "||", 1, ""},
    {Operator::kAnd, "&&", 2, ""},
    {Operator::kEqual, "==", 3, ""},
    {Operator::kNotEqual, "!=", 3, ""},
    {Operator::kLess, "<", 4, ""},
    {Operator::kLessOrEqual, "<=", 4, ""},
    {Operator::kGreater, ">", 4, ""},
    {Operator::kGreaterOrEqual, ">=", 4, ""},
    {Operator::kAdd, "+", kBindingOfSums, "add"},
    {Operator::kSubtract, "-", kBindingOfSums, "subtract"},
    {Operator::kMultiply, "*", 6, "multiply"},
    {Operator::kDivide, "/", 6, "divide"},
    {Operator::kModulus, "%", 6, ""},
    {Operator::kIntegerDivide, "%/%", 7, ""},
    {Operator::kLeftDivide, "\\", 7, "mdivide_left"},
    {Operator::kElementMultiply, ".*", 6, "elt_multiply"},
    {Operator::kElementDivide, "./", 6, "elt_divide"},
    {Operator::kPower, "^", 0, "pow"},
    {Operator::kElementPower, ".^", 0, "pow"},
    {Operator::kNot, "!", 0, ""},
    {Operator::kMinus, "-", 0, "minus"},
    {Operator::kPlus, "+", 0, "plus"},
    {Operator::kTranspose, "'", 0, "transpose"},
};

inline const OperatorSpelling& spelling_of(Operator op) { return kOperatorSpellings[static_cast<size_t>(op)]; }

}  // namespace myriad::detail::stan
