// A Stan program as a tree. The parser builds it, and the checker fills in the members that are marked "checked".
#pragma once

#include <array>
#include <optional>

#include "host/stan/syntax/sources.hpp"
#include "host/stan/syntax/type.hpp"

namespace myriad::detail::stan {

struct Function;
struct UserFunction;

/// One or the other.
struct Callee {
  const Function* library = nullptr;
  const UserFunction* user = nullptr;
};

enum class Operator : uint8_t {
  kNone,
  kOr,
  kAnd,
  kEqual,
  kNotEqual,
  kLess,
  kLessOrEqual,
  kGreater,
  kGreaterOrEqual,
  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kModulus,
  kIntegerDivide,
  kLeftDivide,
  kElementMultiply,
  kElementDivide,
  kPower,
  kElementPower,
  kNot,
  kMinus,
  kPlus,
  kTranspose,
};

struct Expression {
  enum class Kind : uint8_t {
    kAbsent,       ///< as the open end of a range, or a bound that is not given
    kLiteral,      ///< `number`; the parser sets its type
    kText,         ///< `name`, in print, reject and fatal_error
    kVariable,     ///< `name`, at `slot`; or with the type kFunction, the `callee`
    kTarget,       ///< target()
    kOperator,     ///< `op` on one or two operands. Unless all are scalars, the `callee` does it
    kConditional,  ///< operands[0] ? operands[1] : operands[2]
    kCall,         ///< of `name`, which is the `callee`
    kIndex,        ///< operands[0], by the rest: each an int, an array of them, or a kRange
    kRange,        ///< operands[0] : operands[1], either of which may be absent
    kMember,       ///< member `slot`, from 0, of the tuple operands[0]
    kArray,        ///< {operands}
    kRow,          ///< [operands]
    kTuple,        ///< (operands)
  };

  Kind kind = Kind::kAbsent;
  Location where{};
  Operator op = Operator::kNone;
  bool has_bar = false;  ///< a call, with | after its first argument
  int height = 1;        ///< of this tree
  double number = 0;
  std::string name{};
  std::vector<Expression> operands{};

  // Checked. No node stands for a promotion, since ints and reals are held alike.
  Type type{};
  bool is_data = true;  ///< by Stan's rule for arguments that must be data
  int slot = -1;
  Callee callee{};
  std::vector<Type> argument_types{};  ///< of a callee's operands

  [[nodiscard]] bool is_absent() const { return kind == Kind::kAbsent; }
};

enum class Constraint : uint8_t {
  kNone,  ///< but for any bounds, or an offset and multiplier
  kOrdered,
  kPositiveOrdered,
  kSimplex,
  kUnitVector,
  kSumToZero,  ///< a vector or a matrix
  kCholeskyFactorCorr,
  kCholeskyFactorCov,
  kCorrMatrix,
  kCovMatrix,
  kColumnStochastic,
  kRowStochastic,
};

/// A type as a declaration has it.
struct SizedType {
  Type type{};
  /// The array's and then the vector's or the matrix's. A square matrix has its one size twice.
  std::vector<Expression> sizes{};
  Constraint constraint = Constraint::kNone;
  Expression lower{}, upper{}, offset{}, multiplier{};
  std::vector<SizedType> members{};  ///< of a tuple
};

struct Statement {
  enum class Kind : uint8_t {
    kBlock,        ///< `body`, in a scope of its own; also a profile, and the empty statement
    kDeclaration,  ///< of `name`, as `declared`, with any first value in expressions[0]. `real a, b;` gives two
    /// expressions[0] = expressions[1]. The left is a variable under any indices and members, or a kTuple of such.
    /// The parser writes `a += b` as `a = a + b`, and keeps the operator in `compound` for messages.
    kAssignment,
    /// expressions[0] is the call of the density, with the variate first; the checker gives its name the suffix. A
    /// truncation's bounds are expressions[1] and [2], either of which may be absent.
    kDistribution,
    kTargetIncrement,    ///< by the sum of expressions[0]
    kJacobianIncrement,  ///< the same
    kCall,               ///< expressions[0], which is void
    kIf,                 ///< expressions[0], body[0] and perhaps body[1]
    kWhile,              ///< expressions[0], body[0]
    kFor,                ///< `name` from expressions[0] to expressions[1], body[0]
    kForEach,            ///< `name` in expressions[0], body[0]
    kBreak,
    kContinue,
    kReturn,  ///< perhaps expressions[0]
    kPrint,
    kReject,
    kFatalError,
  };

  Kind kind = Kind::kBlock;
  Location where{};
  Operator compound = Operator::kNone;
  std::string name{};
  SizedType declared{};
  std::vector<Expression> expressions{};
  std::vector<Statement> body{};

  // Checked.
  int slot = -1;                ///< of `name`
  Callee lcdf{}, lccdf{};       ///< those that a truncation needs: lcdf with an upper bound, else lccdf
  bool end_may_change = false;  ///< a while's condition, or a for's upper end, from one pass to the next
};

struct Argument {
  std::string name;
  Type type;
  bool is_data = false;
  Location where{};
};

struct UserFunction {
  std::string name;
  Location where;
  Type result;
  std::vector<Argument> arguments;  ///< they take the first slots of its frame
  std::optional<Statement> body;    ///< none in a forward declaration, which no Callee names
  int slots = 0;                    ///< checked
};

enum class Block : uint8_t { kData, kTransformedData, kParameters, kTransformedParameters, kModel, kGenerated };
inline constexpr int kBlocks = static_cast<int>(Block::kGenerated) + 1;

/// Callees point into it, so it stays where it is once checked.
struct StanProgram {
  Sources sources;
  std::vector<UserFunction> functions;
  std::array<std::vector<Statement>, kBlocks> blocks;
  /// Says where the first of any spellings stands that Stan has since removed, and what they were; else empty.
  std::string old_spellings;
  /// Checked. All blocks share one frame. In a frame each variable has a slot of its own, numbered in the order in
  /// which they are declared.
  int slots = 0;

  ~StanProgram();

  [[nodiscard]] const std::vector<Statement>& block(Block which) const { return blocks[static_cast<size_t>(which)]; }
};

}  // namespace myriad::detail::stan
