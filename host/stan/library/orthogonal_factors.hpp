// Factors of a matrix by reflections and by rotations.
#pragma once

#include "host/stan/values/value.hpp"

namespace myriad::detail::stan {

struct QrFactors {
  Value q, r;
};

/// By Householder's reflections; R has no diagonal entry below 0. Q has `width` columns, and R as many rows. That lies
/// between the lesser side and the number of rows.
QrFactors qr_factors(const Value& matrix, int width);

/// A matrix as `left`' diag(`values`) `right`. The rows of each factor are orthonormal.
struct DiagonalForm {
  Value left;
  Numbers values;
  Value right;
};

/// Of a square matrix, by Jacobi's rotations, in no order and without slopes. If it is `symmetric`, its lower triangle
/// is read and the two factors are the same. All is NaN if an entry is not finite.
DiagonalForm diagonal_form(const Value& square, bool symmetric);

}  // namespace myriad::detail::stan
