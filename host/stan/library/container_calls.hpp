// What the functions of arrays, vectors and matrices share: their tables, and the checks of their arguments.
#pragma once

#include "host/stan/library/library.hpp"

namespace myriad::detail::stan {

struct ContainerFunction {
  const char* name;
  const char* signatures;
  Value (*run)(const Call&);
  std::optional<Type> (*rule)(std::span<const Type>) = nullptr;
};

void add_container_table(Library& library, std::span<const ContainerFunction> table);

// The parts of add_containers and add_matrices.
void add_constructors(Library& library);
void add_slices(Library& library);
void add_reductions(Library& library);
void add_sorting(Library& library);
void add_sparse_matrices(Library& library);
void add_matrix_solutions(Library& library);
void add_matrix_exponentials(Library& library);
void add_decompositions(Library& library);
void add_covariance_functions(Library& library);

/// Throws a SizeError of "NAME: WHAT must match, but are A and B".
void check_sizes_match(const Call& call, const char* what, int a, int b);
void check_same_shape(const Call& call, const Value& a, const Value& b);
/// A vector is a row as `a`, and a column as `b`.
void check_product_fits(const Call& call, const Value& a, const Value& b);
void check_square_matrix(const Call& call, const Value& matrix);
void check_symmetric_matrix(const Call& call, const Value& matrix);
void check_has_elements(const Call& call, const Value& container);
void check_has_no_nan(const Call& call, const Value& container);
/// Of those that are constants. Any other must give a result that is not finite.
void check_constants_finite(const Call& call, const Value& container);

/// The lower factor of a matrix that must be symmetric and positive definite.
Value checked_cholesky_factor(const Call& call, const Value& matrix);

}  // namespace myriad::detail::stan
