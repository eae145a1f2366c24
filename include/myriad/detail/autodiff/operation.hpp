// What the nodes of a traced graph do. Every operation is declared in the one table here.
#pragma once

#include <cstdint>

#include "myriad/detail/simd/portability.hpp"

// A cost is CPU time in units of one term of a sum, as measured with AVX2.
//
//   FUNCTION(name, cost, value, slope, slope)  of a sum x: a constant, plus multiples of nodes and of products of two.
//                                              Its slope, given its value f, is in two factors where their product
//                                              might overflow before the whole slope does. `share` is inv_logit.
//                                              A first factor that is written `0` says that no slope passes.
//   PLAIN(name, cost, has slopes, value)       of the nodes a, b and c. A comparison gives 1 or 0.
//   DRAW(name, cost, value)                    random, from the nodes a and b, at an address of its own.
//   ARRAY(name)                                has many values, or picks one of them; see ArrayStep.
// clang-format off
#define MYRIAD_OPERATIONS(FUNCTION, PLAIN, DRAW, ARRAY)                                                                \
  FUNCTION(kSum, 0, x, 1, 1)                                                                                           \
  /* A product of 0 with an infinity or a NaN counts as 0, so that the side that `select` drops does no harm. */       \
  FUNCTION(kSlopeSum, 0, x, 1, 1)                                                                                      \
  FUNCTION(kFrozen, 0, x, 0, 0)                                                                                        \
  FUNCTION(kExp, 20, exp(x), 1, f)                                                                                     \
  FUNCTION(kExpm1, 20, expm1(x), 1, exp(x))                                                                            \
  FUNCTION(kLog, 20, log(x), 1, 1 / x)                                                                                 \
  FUNCTION(kLog1p, 20, log1p(x), 1, 1 / (1 + x))                                                                       \
  FUNCTION(kSqrt, 6, sqrt(x), 1, 0.5 / f)                                                                              \
  FUNCTION(kInverse, 6, 1 / x, -f, f)                                                                                  \
  FUNCTION(kSin, 20, sin(x), 1, cos(x))                                                                                \
  FUNCTION(kCos, 20, cos(x), 1, -sin(x))                                                                               \
  FUNCTION(kTanh, 20, tanh(x), 4 * inv_logit(2 * x), inv_logit(-2 * x))                                                \
  FUNCTION(kAtan, 20, atan(x), 1, 1 / (1 + x * x))                                                                     \
  FUNCTION(kErf, 20, erf(x), 1, 1.1283791670955126 * exp(-x * x))                                                      \
  FUNCTION(kErfc, 20, erfc(x), 1, -1.1283791670955126 * exp(-x * x))                                                   \
  FUNCTION(kFloor, 0, floor(x), 0, 0)                                                                                  \
  FUNCTION(kAbs, 0, abs(x), 1, 1 - 2 * (x < 0).truth)                                                                  \
  FUNCTION(kLog1pExp, 40, log1p_exp(x), 1, share(x))                                                                   \
  FUNCTION(kInvLogit, 20, 1 / (1 + exp(-x)), f, inv_logit(-x))                                                         \
  FUNCTION(kLgamma, 70, lgamma(x), 1, x.apply(Operation::kDigamma))                                                    \
  FUNCTION(kDigamma, 60, special::digamma(x), 1, x.apply(Operation::kTrigamma))                                        \
  /* These two only occur in slopes. The rough one serves inside a leapfrog path, whose errors the accept test */      \
  /* removes. */                                                                                                       \
  FUNCTION(kTrigamma, 80, special::trigamma(x), 0, 0)                                                                  \
  FUNCTION(kRoughInvLogit, 6, rough_inv_logit(x), 0, 0)                                                                \
  PLAIN(kLess, 0, false, select(a < b, 1, 0))                                                                          \
  PLAIN(kLessOrEqual, 0, false, select(a <= b, 1, 0))                                                                  \
  PLAIN(kEqual, 0, false, select(a == b, 1, 0))                                                                        \
  /* Of whole numbers, rounded once. */                                                                                \
  PLAIN(kQuotient, 6, false, a / b)                                                                                    \
  PLAIN(kLogSumExp, 40, true, log_sum_exp(a, b))                                                                       \
  PLAIN(kSelect, 0, true, select(a != 0, b, c))                                                                        \
  /* Its constant only tells it from other copies, so that what follows from it is computed anew. */                   \
  PLAIN(kCopy, 0, false, a)                                                                                            \
  /* The log odds of the incomplete gamma function P(a, b), and of the incomplete beta function whose shapes are */    \
  /* a and b and whose bound has the log odds c; and their slopes, which Traced::with_slope gives them. */             \
  PLAIN(kGammaOdds, 800, false, special::incomplete_gamma(special::Wanted::kValue, a, b))                              \
  PLAIN(kGammaOddsInShape, 2000, false, special::incomplete_gamma(special::Wanted::kSlopeInShape, a, b))               \
  PLAIN(kGammaOddsInBound, 2000, false, special::incomplete_gamma(special::Wanted::kSlopeInBound, a, b))               \
  PLAIN(kBetaOdds, 800, false, special::incomplete_beta(special::Wanted::kValue, a, b, c))                             \
  PLAIN(kBetaOddsInShape, 2000, false, special::incomplete_beta(special::Wanted::kSlopeInShape, a, b, c))              \
  PLAIN(kBetaOddsInBound, 2000, false, special::incomplete_beta(special::Wanted::kSlopeInBound, a, b, c))              \
  /* Its slope in b is c, whatever a was computed from; Traced::with_slope says more. No program holds one. */         \
  PLAIN(kWithSlope, 0, true, a)                                                                                        \
  DRAW(kUniform, 40, uniform_at<T>(at, lanes))                                                                         \
  DRAW(kFirstNormal, 90, normals_at<T>(at, lanes).first)                                                               \
  DRAW(kSecondNormal, 90, normals_at<T>(at, lanes).second)                                                             \
  DRAW(kGamma, 250, standard_gamma<T>(at, lanes, a))                                                                   \
  DRAW(kPoisson, 500, poisson_at<T>(at, lanes, a))                                                                     \
  DRAW(kBinomial, 500, binomial_at<T>(at, lanes, a, b))                                                                \
  /* Its operands, side by side. */                                                                                    \
  ARRAY(kPack)                                                                                                         \
  /* The value of an array that its constant counts. */                                                                \
  ARRAY(kElement)                                                                                                      \
  /* A B' for two packs of rows, each as long as the constant. */                                                      \
  ARRAY(kProduct)                                                                                                      \
  /* Of a lower triangle, row by row, whose side is the constant: its factor L; the slopes in it, given L and the */   \
  /* slopes in L; and the solutions of L x = b and of L' x = b. */                                                     \
  ARRAY(kCholesky)                                                                                                     \
  ARRAY(kCholeskySlopes)                                                                                               \
  ARRAY(kSolve)                                                                                                        \
  ARRAY(kSolveTransposed)                                                                                              \
  /* A sum over rows of data, and its slopes. The constant counts among the graph's loops. */                          \
  ARRAY(kLoop)                                                                                                         \
  /* The state that a WhileLoop ends in. The constant counts among the tracer's bodies. */                             \
  ARRAY(kWhile)
// clang-format on

/// For the rows of the table that a reader has no use for.
#define MYRIAD_SKIP(...)

namespace myriad::detail {

#define MYRIAD_NAME(name, ...) name,
enum class Operation : uint8_t { MYRIAD_OPERATIONS(MYRIAD_NAME, MYRIAD_NAME, MYRIAD_NAME, MYRIAD_NAME) kInput };
#undef MYRIAD_NAME

enum class OperationKind : uint8_t { kFunction, kPlain, kDraw, kArray, kInput };

MYRIAD_INLINE constexpr OperationKind kind_of(Operation operation) {
  if (operation < Operation::kLess) return OperationKind::kFunction;
  if (operation < Operation::kUniform) return OperationKind::kPlain;
  if (operation < Operation::kPack) return OperationKind::kDraw;
  return operation < Operation::kInput ? OperationKind::kArray : OperationKind::kInput;
}

}  // namespace myriad::detail
