#include "host/draws/series.hpp"

#include <algorithm>
#include <cmath>

#include "host/summary/linear_algebra.hpp"
#include "myriad/result.hpp"

namespace myriad::detail {
namespace {

/// Up to here, lag by lag is cheaper than a Fourier transform.
constexpr int64_t kDirectLags = 128;

}  // namespace

double mean_of(Values values) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < values.size(); ++i) sum += values[i] - values[0];
  return values.empty() ? kUndefined : values[0] + sum / static_cast<double>(values.size());
}

double covariance_of(Values a, Values b) {
  const double mean_a = mean_of(a);
  const double mean_b = mean_of(b);
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < a.size(); ++i) sum += (a[i] - mean_a) * (b[i] - mean_b);
  return sum / (static_cast<double>(a.size()) - 1);
}

// Both copies add in the same order. The sanitizers cannot start before such a choice is made.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && \
    !defined(__SANITIZE_ADDRESS__)
[[gnu::target_clones("avx2", "default")]]
#endif
double lagged_sum(Values x, int64_t lag) {
  // Sums side by side hide the latency of addition.
  using Four __attribute__((vector_size(32), aligned(8), may_alias)) = double;
  Four sums[4]{};
  const int64_t count = std::ssize(x) - lag;
  // With `auto`, clang would forget that these may be unaligned.
  const Four* early = reinterpret_cast<const Four*>(x.data());
  const Four* late = reinterpret_cast<const Four*>(x.data() + lag);
  int64_t t = 0;
  for (; t + 16 <= count; t += 16) {
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i) sums[i] += early[t / 4 + i] * late[t / 4 + i];
  }
  for (; t + 4 <= count; t += 4) sums[0] += early[t / 4] * late[t / 4];
  const Four total = sums[0] + sums[1] + sums[2] + sums[3];
  double sum = total[0] + total[1] + total[2] + total[3];
  for (; t < count; ++t) sum += x[t] * x[t + lag];
  return sum;
}

CentredChains::CentredChains(std::vector<double> values, int64_t length) : values_(std::move(values)), length_(length) {
  for (int64_t i = 0; length > 0 && i * length < std::ssize(values_); ++i) {
    const double mean = means_.emplace_back(mean_of(chain(i)));
    for (double& value : std::span(values_).subspan(i * length, length)) value -= mean;
    variances_.push_back(lagged_sum(chain(i), 0) / static_cast<double>(length - 1));
  }
}

double CentredChains::rhat() const {
  const auto n = static_cast<double>(length_);
  const double within = mean_of(variances_);
  return within > 0 ? std::sqrt((n - 1) / n + variance_of(means_) / within) : kUndefined;
}

void CentredChains::find_autocovariances(std::vector<double>& known, int64_t lag) const {
  const auto total = static_cast<double>(values_.size());
  if (lag < std::ssize(known)) return;
  if (lag >= kDirectLags) {
    known = summed_lagged_products(values_, length_);
    for (double& value : known) value /= total;
    return;
  }
  // Several lags to a pass, while each chain is in the cache.
  const int64_t first = std::ssize(known);
  known.resize(std::min(length_, std::max(lag + 3, first + first / 2)));
  for (int64_t i = 0; i < chains(); ++i) {
    for (int64_t k = first; k < std::ssize(known); ++k) known[k] += lagged_sum(chain(i), k) / total;
  }
}

double CentredChains::ess() const {
  const auto n = static_cast<double>(length_);
  const double within = mean_of(variances_);
  const double overall = within * (n - 1) / n + (chains() > 1 ? variance_of(means_) : 0);
  if (length_ < 6 || !(overall > 0)) return kUndefined;
  std::vector<double> autocovariances;
  const auto rho = [&](int64_t lag) {
    find_autocovariances(autocovariances, lag);
    return lag == 0 ? 1 : 1 - (within - autocovariances[lag]) / overall;
  };
  double tau = -1;
  double smallest = 2 + rho(1);
  int64_t lag = 0;
  for (; lag < length_ - 5 && rho(lag) + rho(lag + 1) > 0; lag += 2) {
    smallest = std::min(smallest, rho(lag) + rho(lag + 1));
    tau += 2 * smallest;
  }
  // The even term of the pair that ended the sum lowers the variance for antithetic chains.
  if (rho(lag) > 0 || rho(lag) + rho(lag + 1) >= 0) tau += rho(lag);
  const auto total = static_cast<double>(values_.size());
  return total / std::max(tau, 1 / std::log10(total));
}

double CentredChains::ess_between_chains() const {
  const auto n = static_cast<double>(length_);
  const double between = variance_of(means_);
  const double overall = between + (length_ > 1 ? mean_of(variances_) * (n - 1) / n : 0);
  const auto total = static_cast<double>(values_.size());
  return overall > 0
             ? std::min(static_cast<double>(chains()) * overall / between, total * std::log10(std::max(10.0, total)))
             : kUndefined;
}

}  // namespace myriad::detail
