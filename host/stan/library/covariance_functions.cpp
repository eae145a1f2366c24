// The covariance functions of Gaussian processes (Rasmussen and Williams 2006, chapter 4).
#include <numbers>

#include "host/base/cancellation.hpp"
#include "host/stan/library/container_calls.hpp"
#include "host/stan/library/linear_algebra.hpp"

namespace myriad::detail::stan {
namespace {

using Coordinates = std::span<const Number>;

/// A call's one or two arrays of points, and the settings that follow them.
class PointPairs {
 public:
  explicit PointPairs(const Call& call)
      : is_one_set_(call[1].is_scalar()),
        left_(call[0]),
        right_(call[is_one_set_ ? 0 : 1]),
        settings_(call.arguments.subspan(is_one_set_ ? 1 : 2)) {
    if (!is_empty()) check_sizes_match(call, "the sizes of the points", axes(), axes_of(right_));
    for (const Value* points : {&left_, &right_}) {
      for (const Number& coordinate : points->numbers()) {
        if (coordinate.is_constant() && std::isnan(coordinate.offset))
          throw Rejection(call.name + ": no point may be NaN");
      }
    }
  }

  [[nodiscard]] bool is_empty() const { return left_.rows() == 0 || right_.rows() == 0; }
  [[nodiscard]] int axes() const { return axes_of(left_); }
  [[nodiscard]] const Value& setting(int index) const { return settings_[index]; }

  [[nodiscard]] Value covariances(const std::function<Number(Coordinates, Coordinates)>& between) const {
    const int rows = left_.rows();
    const int columns = right_.rows();
    Numbers entries(count_of(Sizes{rows, columns}));
    for (int i = 0; i < rows; ++i) {
      stop_if_asked();
      for (int j = 0; j < (is_one_set_ ? i + 1 : columns); ++j) {
        entries[i * columns + j] = between(point(left_, i), point(right_, j));
        if (is_one_set_) entries[j * columns + i] = entries[i * columns + j];
      }
    }
    return {{rows, columns}, std::move(entries)};
  }

 private:
  static int axes_of(const Value& points) { return points.sizes().size() == 2 ? points.columns() : 1; }
  [[nodiscard]] Coordinates point(const Value& points, size_t index) const {
    return points.numbers().subspan(index * axes(), axes());
  }

  bool is_one_set_;
  const Value &left_, &right_;
  std::span<const Value> settings_;
};

/// The covariance over the variance. `squared` is a squared distance, in units that are 1 / `rate`.
using Correlation = Number (*)(const Number& squared, const Number& rate, const PointPairs& pairs);

Value stationary_covariances(const Call& call, Correlation correlation) {
  const PointPairs pairs(call);
  const auto require_positive = [&](const Value& setting, const char* what) {
    for (const Number& number : setting.numbers())
      call.require(number > 0, [&] { return std::string(what) + " must be above 0"; });
  };
  const Value& lengths = pairs.setting(1);
  require_positive(pairs.setting(0), "the magnitude");
  require_positive(lengths, "a length scale");
  if (call.name == "gp_periodic_cov") require_positive(pairs.setting(2), "the period");
  if (!lengths.is_scalar() && !pairs.is_empty())
    check_sizes_match(call, "the size of a point and the number of length scales", pairs.axes(), lengths.count());

  // With one length scale, the distances between data are constants.
  const Number rate = lengths.is_scalar() ? 1 / lengths.number() : 1;
  const Value weights = lengths.is_scalar() ? Number(1) : lengths.map([](const Number& l) { return 1 / (l * l); });
  const Number variance = pairs.setting(0).number() * pairs.setting(0).number();
  return pairs.covariances([&](Coordinates a, Coordinates b) {
    if (a.data() == b.data()) return variance;
    Number squared = 0;
    for (int k = 0; k < std::ssize(a); ++k) {
      const Number gap = a[k] - b[k];
      squared += gap * gap * weights[k];
    }
    return variance * correlation(squared, rate, pairs);
  });
}

Number exp_quad_correlation(const Number& squared, const Number& rate, const PointPairs& /*pairs*/) {
  return exp(-0.5 * squared * (rate * rate));
}

Number exponential_correlation(const Number& squared, const Number& rate, const PointPairs& /*pairs*/) {
  return exp(-sqrt(squared) * rate);
}

Number matern32_correlation(const Number& squared, const Number& rate, const PointPairs& /*pairs*/) {
  const Number distance = sqrt(3 * squared) * rate;
  return (1 + distance) * exp(-distance);
}

Number matern52_correlation(const Number& squared, const Number& rate, const PointPairs& /*pairs*/) {
  const Number distance = sqrt(5 * squared) * rate;
  return (1 + distance + 5.0 / 3 * squared * (rate * rate)) * exp(-distance);
}

Number periodic_correlation(const Number& squared, const Number& rate, const PointPairs& pairs) {
  const Number sine = sin(std::numbers::pi * sqrt(squared) / pairs.setting(2).number());
  return exp(-2 * (sine * sine) * (rate * rate));
}

template <Correlation kCorrelation>
Value run_stationary(const Call& call) {
  return stationary_covariances(call, kCorrelation);
}

Value run_dot_prod_cov(const Call& call) {
  const PointPairs pairs(call);
  const Number& sd = pairs.setting(0).number();
  call.require(sd >= 0, [] { return "sigma must be 0 or more"; });
  for (const Value& argument : call.arguments) check_constants_finite(call, argument);
  const Number variance = sd * sd;
  return pairs.covariances([&](Coordinates a, Coordinates b) { return dot(a, b) + variance; });
}

constexpr const char* kStationarySignatures =
    "matrix(real[], real, real); matrix(real[], real[], real, real); matrix(vector[], real, real|real[]); "
    "matrix(vector[], vector[], real, real|real[])";

constexpr ContainerFunction kCovarianceTable[] = {
    {"gp_exp_quad_cov", kStationarySignatures, run_stationary<exp_quad_correlation>},
    {"gp_exponential_cov", kStationarySignatures, run_stationary<exponential_correlation>},
    {"gp_matern32_cov", kStationarySignatures, run_stationary<matern32_correlation>},
    {"gp_matern52_cov", kStationarySignatures, run_stationary<matern52_correlation>},
    {"gp_periodic_cov",
     "matrix(real[]|vector[], real, real, real); matrix(real[], real[], real, real, real); "
     "matrix(vector[], vector[], real, real, real)",
     run_stationary<periodic_correlation>},
    {"gp_dot_prod_cov", "matrix(real[]|vector[], real); matrix(real[], real[], real); matrix(vector[], vector[], real)",
     run_dot_prod_cov},
};

}  // namespace

void add_covariance_functions(Library& library) { add_container_table(library, kCovarianceTable); }

}  // namespace myriad::detail::stan
