// Laws of correlated vectors, and of covariance and correlation matrices.
#include <fmt/format.h>

#include "host/stan/library/multivariate_domain.hpp"
#include "host/stan/values/draw_stream.hpp"
#include "myriad/model/distributions/covariances.hpp"

namespace myriad::detail::stan {
namespace {

const char* spread_name(const LawDomain& domain) {
  if (domain.is_named("student_t")) return "the scale matrix";
  return domain.is_named("prec") ? "the precision" : "the covariance";
}

MatrixOf<Number> vectors_as_rows(const Value& vectors, int count) {
  MatrixOf<Number> rows(count, vector_length(vectors));
  for (int i = 0; i < count; ++i) rows.set_row(i, vector_at(vectors, i));
  return rows;
}

/// A multivariate normal or t, whose last two arguments are its location and its matrix.
Value elliptical_density(const Call& call, LawDomain& domain) {
  const Value& location = call[call.count() - 2];
  const Value& spread = call[call.count() - 1];
  const bool student = domain.is_named("student_t");
  if (student) domain.expect("the degrees of freedom", call[1], LawDomain::kPositiveFinite);
  const int variates = vector_count(call[0]);
  const int locations = vector_count(location);
  if (variates >= 0 && locations >= 0) domain.match("the array of variates", variates, "that of locations", locations);
  if (variates == 0 || locations == 0) return Number(0);
  domain.match("the variate", vector_length(call[0]), "the location", vector_length(location));
  domain.match("the variate", vector_length(call[0]), spread_name(domain), spread.rows());
  if (spread.sizes() == Sizes{0, 0}) return Number(0);
  domain.expect("the variate", call[0], LawDomain::kNumber);
  domain.expect("the location", location, LawDomain::kFinite);
  // For one normal vector, Stan does not look above the factor's diagonal.
  const bool unchecked = domain.is_named("normal_cholesky") && variates < 0 && locations < 0;
  if (unchecked) domain.side_of("the factor of the covariance", spread);
  const MatrixOf<Number> lower = unchecked ? to_matrix_of(spread) : domain.factor_of(spread_name(domain), spread);
  const int count = std::max({variates, locations, 1});
  const MatrixOf<Number> x = vectors_as_rows(call[0], count);
  const MatrixOf<Number> centres = vectors_as_rows(location, count);
  if (student) return distributions::multi_student_t_cholesky_lpdf(x, call[1].number(), centres, lower);
  return domain.is_named("prec") ? distributions::multi_normal_prec_cholesky_lpdf(x, centres, lower)
                                 : newer::multi_normal_cholesky_lpdf(x, centres, lower);
}

Value elliptical_draw(const Call& call, LawDomain& domain) {
  const Value& location = call[call.count() - 2];
  const bool student = domain.is_named("student_t");
  if (student) domain.expect("the degrees of freedom", call[0], LawDomain::kPositiveFinite);
  const MatrixOf<Number> lower = domain.factor_of(spread_name(domain), call[call.count() - 1]);
  if (vector_count(location) == 0) return Value::filled({0, lower.rows()}, 0);
  domain.match("the location", vector_length(location), spread_name(domain), lower.rows());
  domain.expect("the location", location, LawDomain::kFinite);
  RandomSource& random = call.context.random();
  Numbers draws;
  for (int i = 0; i < std::max(vector_count(location), 1); ++i) {
    const VectorOf<Number> centre = vector_at(location, i);
    const VectorOf<Number> draw =
        student ? distributions::multi_student_t_cholesky_rng(random, call[0].number(), centre, lower)
                : random.multi_normal_cholesky(centre, lower);
    draws.insert(draws.end(), draw.begin(), draw.end());
  }
  return {location.sizes(), std::move(draws)};
}

Value multi_gp_density(const Call& call, LawDomain& domain) {
  domain.match("the variate's rows", call[0].rows(), "the inverse scales", call[2].count());
  domain.match("the variate's columns", call[0].columns(), "the kernel", call[1].rows());
  domain.expect("the variate", call[0], LawDomain::kFinite);
  domain.expect("the inverse scales", call[2], LawDomain::kPositiveFinite);
  return distributions::multi_gp_cholesky_lpdf(to_matrix_of(call[0]), domain.factor_of("the kernel", call[1]),
                                               to_vector_of(call[2].numbers()));
}

Value lkj_correlation_density(const Call& call, LawDomain& domain) {
  domain.expect("the shape", call[1], LawDomain::kPositive);
  if (call[0].sizes() == Sizes{0, 0}) return Number(0);
  if (domain.is_named("cholesky")) {
    domain.require_lower_triangular("the factor", call[0]);
    return newer::lkj_corr_cholesky_lpdf(to_matrix_of(call[0]), call[1].number());
  }
  domain.require_unit_diagonal("the correlation matrix", call[0]);
  return log_lkj(domain.factorise("the correlation matrix", call[0]), call[1].number());
}

Value lkj_correlation_draw(const Call& call, LawDomain& domain) {
  const int side = call[0].integer();
  domain.require_some("the correlation matrix", side);
  count_of(Sizes{side, side});
  domain.expect("the shape", call[1], LawDomain::kPositive);
  RandomSource& random = call.context.random();
  return to_value(domain.is_named("cholesky") ? random.lkj_corr_cholesky(side, call[1].number())
                                              : distributions::lkj_corr_rng(random, side, call[1].number()));
}

Value lkj_covariance_density(const Call& call, LawDomain& domain) {
  const int side = domain.factorise("the covariance", call[0]).rows();
  domain.match("the covariance", side, "the locations", call[1].count());
  domain.match("the covariance", side, "the scales", call[2].count());
  domain.expect("the locations", call[1], LawDomain::kFinite);
  domain.expect("the scales", call[2], LawDomain::kPositiveFinite);
  domain.expect("the shape", call[3], LawDomain::kPositive);
  return distributions::lkj_cov_lpdf(to_matrix_of(call[0]), to_vector_of(call[1].numbers()),
                                     to_vector_of(call[2].numbers()), call[3].number());
}

/// Where the degrees cancel a power of a diagonal entry, its sign would go unseen.
MatrixOf<Number> wishart_factor(const char* what, const Value& matrix, LawDomain& domain) {
  MatrixOf<Number> lower = domain.factor_of(what, matrix);
  if (domain.is_named("cholesky_lp")) domain.require_definite(what, lower);
  return lower;
}

MatrixOf<Number> wishart_scale_factor(const Number& degrees, const Value& scale, LawDomain& domain) {
  domain.require(degrees > scale.rows() - 1, [&] {
    return fmt::format("the degrees of freedom must be above {}, not {}", scale.rows() - 1, degrees.offset);
  });
  return wishart_factor("the scale matrix", scale, domain);
}

Value wishart_density(const Call& call, LawDomain& domain) {
  domain.match("the variate", call[0].rows(), "the scale matrix", call[2].rows());
  const Number& degrees = call[1].number();
  const MatrixOf<Number> scale = wishart_scale_factor(degrees, call[2], domain);
  const MatrixOf<Number> lower = wishart_factor("the variate", call[0], domain);
  const bool inverse = domain.is_named("inv_");
  if (!domain.is_named("cholesky"))
    return inverse ? log_inverse_wishart(lower, degrees, scale) : log_wishart(lower, degrees, scale);
  return inverse ? distributions::inv_wishart_cholesky_lpdf(lower, degrees, scale)
                 : distributions::wishart_cholesky_lpdf(lower, degrees, scale);
}

Value wishart_draw(const Call& call, LawDomain& domain) {
  const Number& degrees = call[0].number();
  const MatrixOf<Number> scale = wishart_scale_factor(degrees, call[1], domain);
  RandomSource& random = call.context.random();
  const MatrixOf<Number> lower = domain.is_named("inv_")
                                     ? distributions::inv_wishart_cholesky_rng(random, degrees, scale)
                                     : distributions::wishart_cholesky_rng(random, degrees, scale);
  return to_value(domain.is_named("cholesky") ? lower : newer::multiply_lower_tri_self_transpose(lower));
}

}  // namespace

void add_correlated_laws(Library& library) {
  for (const char* name : {"multi_normal_lpdf", "multi_normal_prec_lpdf", "multi_normal_cholesky_lpdf"})
    add_checked_law(library, name, "real(vectors, vectors, matrix)", elliptical_density);
  for (const char* name : {"multi_normal_rng", "multi_normal_cholesky_rng"}) {
    add_checked_law(library, name, "vector(vector|row_vector, matrix); vector[](vector[]|row_vector[], matrix)",
                    elliptical_draw);
  }
  for (const char* name : {"multi_student_t_lpdf", "multi_student_t_cholesky_lpdf"})
    add_checked_law(library, name, "real(vectors, real, vectors, matrix)", elliptical_density);
  for (const char* name : {"multi_student_t_rng", "multi_student_t_cholesky_rng"}) {
    add_checked_law(library, name,
                    "vector(real, vector|row_vector, matrix); vector[](real, vector[]|row_vector[], matrix)",
                    elliptical_draw);
  }
  for (const char* name : {"multi_gp_lpdf", "multi_gp_cholesky_lpdf"})
    add_checked_law(library, name, "real(matrix, matrix, vector)", multi_gp_density);
  for (const char* name : {"lkj_corr_lpdf", "lkj_corr_cholesky_lpdf"})
    add_checked_law(library, name, "real(matrix, real)", lkj_correlation_density);
  for (const char* name : {"lkj_corr_rng", "lkj_corr_cholesky_rng"})
    add_checked_law(library, name, "matrix(int, real)", lkj_correlation_draw);
  add_checked_law(library, "lkj_cov_lpdf", "real(matrix, vector, vector, real)", lkj_covariance_density);
  for (const char* name : {"wishart_lpdf", "wishart_cholesky_lpdf", "inv_wishart_lpdf", "inv_wishart_cholesky_lpdf"})
    add_checked_law(library, name, "real(matrix, real, matrix)", wishart_density);
  for (const char* name : {"wishart_rng", "wishart_cholesky_rng", "inv_wishart_rng", "inv_wishart_cholesky_rng"})
    add_checked_law(library, name, "matrix(real, matrix)", wishart_draw);
}

}  // namespace myriad::detail::stan
