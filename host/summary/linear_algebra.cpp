#include "host/summary/linear_algebra.hpp"

#define EIGEN_DONT_PARALLELIZE

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <bit>
#include <unsupported/Eigen/FFT>

namespace myriad::detail {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::MatrixXd to_eigen(const SquareMatrix& matrix) {
  const auto size = static_cast<Eigen::Index>(matrix.size);
  return Eigen::Map<const RowMajor>(matrix.values.data(), size, size);
}

SquareMatrix from_eigen(const Eigen::MatrixXd& matrix) {
  SquareMatrix result(matrix.rows());
  Eigen::Map<RowMajor>(result.values.data(), matrix.rows(), matrix.rows()) = matrix;
  return result;
}

}  // namespace

std::optional<SquareMatrix> cholesky(const SquareMatrix& symmetric, double tolerance) {
  const Eigen::LLT<Eigen::MatrixXd> decomposition(to_eigen(symmetric));
  if (decomposition.info() != Eigen::Success) return std::nullopt;
  SquareMatrix factor = from_eigen(decomposition.matrixL());
  for (size_t i = 0; i < factor.size; ++i) {
    if (!(factor(i, i) * factor(i, i) > tolerance * symmetric(i, i)) || !std::isfinite(factor(i, i)))
      return std::nullopt;
  }
  return factor;
}

std::vector<double> relative_eigenvalues(const SquareMatrix& symmetric, const SquareMatrix& factor) {
  const Eigen::MatrixXd lower = to_eigen(factor);
  Eigen::MatrixXd whitened = to_eigen(symmetric).selfadjointView<Eigen::Lower>();
  for (int side = 0; side < 2; ++side) {
    lower.triangularView<Eigen::Lower>().solveInPlace(whitened);
    whitened.transposeInPlace();
  }
  const Eigen::VectorXd values =
      Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(whitened, Eigen::EigenvaluesOnly).eigenvalues();
  return {values.begin(), values.end()};
}

SquareMatrix product(const SquareMatrix& a, const SquareMatrix& b) { return from_eigen(to_eigen(a) * to_eigen(b)); }

std::vector<double> summed_lagged_products(const std::vector<double>& values, int64_t length) {
  Eigen::FFT<double> transform;
  transform.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  // The padding keeps the ends from wrapping round.
  std::vector<double> padded(std::bit_ceil(static_cast<uint64_t>(2 * length)));
  std::vector<std::complex<double>> spectrum;
  std::vector<std::complex<double>> power(padded.size() / 2 + 1);
  for (auto series = values.begin(); series != values.end(); series += length) {
    std::copy_n(series, length, padded.begin());
    transform.fwd(spectrum, padded);
    for (size_t i = 0; i < power.size(); ++i) power[i] += std::norm(spectrum[i]);
  }
  transform.inv(padded, power);
  padded.resize(length);
  return padded;
}

}  // namespace myriad::detail
