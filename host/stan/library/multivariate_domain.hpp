// What the multivariate laws ask of their arguments.
#pragma once

#include "host/stan/library/library.hpp"
#include "host/stan/library/linear_algebra.hpp"

namespace myriad::detail::stan {

/// Checks one call. A constant that fails throws a Rejection at once. Other numbers that fail reject the proposal, or
/// make a draw NaN. `what` names an argument, with its article.
class LawDomain {
 public:
  enum Range : uint8_t { kNumber, kFinite, kPositive, kPositiveFinite, kNotNegative };

  explicit LawDomain(const Call& call) : call_(call), draws_(call.name.ends_with("_rng")) {}

  // These cost a density nothing, since it is NaN or minus infinity anyway where they fail.
  void expect(const char* what, const Value& value, Range range);
  void expect_between(const char* what, const Value& value, const Value& lowest, const Value& highest);

  void require(const TracedMask& holds, const std::function<std::string()>& message);
  /// Of a vector, or of each row.
  void require_simplexes(const char* what, const Value& value);
  /// The same.
  void require_rising(const char* what, const Value& value);
  void require_lower_triangular(const char* what, const Value& matrix);
  void require_unit_diagonal(const char* what, const Value& matrix);
  void require_semidefinite(const char* what, const Value& matrix);
  /// Of a triangular matrix, for a density that may not take the log of each diagonal entry.
  void require_definite(const char* what, const MatrixOf<Number>& lower);

  /// The Cholesky factor of a matrix that must be symmetric and positive definite.
  MatrixOf<Number> factorise(const char* what, const Value& matrix);
  /// A matrix that must be a Cholesky factor.
  MatrixOf<Number> take_factor(const char* what, const Value& lower);
  /// The second if the function's name says so, and otherwise the first.
  MatrixOf<Number> factor_of(const char* what, const Value& matrix);
  [[nodiscard]] bool is_named(std::string_view part) const { return call_.name.find(part) != std::string::npos; }

  // These throw a SizeError.
  void match(const char* what, int size, const char* other, int other_size) const;
  void require_some(const char* what, int size) const;
  /// Its side, which must be 1 or more.
  int side_of(const char* what, const Value& square) const;

  /// What the call returns, once the checks so far are applied.
  [[nodiscard]] Value finish(const Value& result) const;

 private:
  template <class Message>
  void check(const TracedMask& holds, const Message& message);
  void require_symmetric(const char* what, const Value& matrix);

  const Call& call_;
  bool draws_;
  std::vector<TracedMask> conditions_;
};

using CheckedLaw = Value (*)(const Call& call, LawDomain& domain);
void add_checked_law(Library& library, const char* name, const std::string& signatures, CheckedLaw law);

// The parts of add_multivariate_distributions.
void add_category_laws(Library& library);
void add_correlated_laws(Library& library);
void add_linear_models(Library& library);
void add_hidden_state_laws(Library& library);

/// Of vectors, or of an array of them: how long each is.
inline int vector_length(const Value& vectors) { return vectors.sizes().back(); }
/// The same: how many there are, or -1 for one that is in no array.
inline int vector_count(const Value& vectors) { return vectors.sizes().size() == 2 ? vectors.rows() : -1; }
/// The same: that of the index, where one in no array stands for all.
inline VectorOf<Number> vector_at(const Value& vectors, int index) {
  return to_vector_of(vector_count(vectors) < 0 ? vectors.numbers() : row_of(vectors, index));
}

/// `log_mass(category)` with the category as a double, which may have been drawn from 1 to `count`.
Number log_mass_at(const Number& category, int count, const std::function<Number(double)>& log_mass);

}  // namespace myriad::detail::stan
