// A kernel's parameters are a struct, which the host fills for each launch. The struct also states
//
//   ArrayName     the arrays that the kernel works in, each with a number for every parameter; kArrays comes last,
//   kModelArrays  how many more it lends to the model's functions, which the compiler checks at each call,
//   kServes       whether a model with some ModelTraits has any use for the kernel.
#pragma once

#include "myriad/detail/simd/portability.hpp"

namespace myriad::detail {

/// Slopes that a gradient carries through one pass of the model.
inline constexpr int kMaxSlopes = 4;

/// What a model's density needs, and what its gradient needs: the parameters' values, and their slopes.
inline constexpr int kDensityArrays = 1;
inline constexpr int kGradientArrays = 1 + kMaxSlopes;

/// The most threads in a block whose model may have vectors of its own.
inline constexpr int kThreadsWithRooms = 64;

template <class Kernel>
inline constexpr int kArraysOf = Kernel::kArrays + Kernel::kModelArrays;

/// A centre, and the Cholesky factor of a covariance: [row][column], or its diagonal alone.
struct CovarianceView {
  const double* centre;
  const double* factor;
  bool dense;
};

}  // namespace myriad::detail
