// Traced programs against forward mode, which tests/program/test_functions.py holds to exact values.
#include <gtest/gtest.h>

#include "host/tracing/traced_model.hpp"
#include "myriad/detail/autodiff/run_program.hpp"
#include "tests/unit/plain_model.hpp"
// clang-format off
#include "tests/models/functions.hpp"
// clang-format on

namespace myriad {
namespace {

using detail::Layout;
using detail::TracedModel;

constexpr Layout kNarrow{.window = 7, .widest_sum = 0}, kWide{.window = 1000, .widest_sum = 3};

/// A density of `size` real parameters, from a generic lambda.
template <class Density>
struct Formula {
  Density density;
  int size;

  template <class Real>
  struct Parameters {
    Array<Real> x;
  };

  void declare(auto& p, auto& as) const { as.real("x", p.x, size); }
  auto log_density(const auto& p) const { return density(p.x); }

  [[nodiscard]] TracedModel traced() const {
    detail::ModelCode code{};
    code.trace = detail::trace_model<Formula>;
    return {code, this, size, true, 1 << 22};
  }

  /// The slopes, then the value.
  [[nodiscard]] std::vector<double> forward(const std::vector<double>& at) const {
    std::vector<double> figures(size + 1);
    for (int moved = 0; moved < size; ++moved) {
      std::vector<detail::Dual<double, 1>> x(at.begin(), at.end());
      x[moved].slope[0] = 1;
      const auto result = density(Array<detail::Dual<double, 1>>(x.data(), size, 1));
      figures[moved] = result.slope[0].lane(0);
      figures[size] = result.value.lane(0);
    }
    return figures;
  }
};

std::vector<double> run_graph(const detail::Graph& graph, const std::vector<double>& at, const Layout& layout) {
  const detail::Program program = detail::make_program(graph, graph.inputs(), layout);
  std::vector<detail::Lanes<double>> slots(at.begin(), at.end());
  slots.resize(program.slots, std::nan(""));
  detail::run_program<double>({program.batches.data(), static_cast<int>(program.batches.size()),
                               program.operands.data(), program.constants.data()},
                              {slots.data(), program.slots, 1}, {});
  std::vector<double> outputs;
  outputs.reserve(graph.outputs.size());
  for (size_t i = 0; i < graph.outputs.size(); ++i) outputs.push_back(slots[graph.inputs() + i].lane(0));
  return outputs;
}

/// Returns how many figures were compared.
int expect_as_forward(const auto& density, const std::vector<double>& at) {
  const Formula<std::decay_t<decltype(density)>> model{density, static_cast<int>(at.size())};
  const TracedModel traced = model.traced();
  const std::vector<double> expected = model.forward(at);
  const double value = run_graph(traced.density(), at, kNarrow)[0];
  if (!std::isfinite(expected.back())) {
    EXPECT_FALSE(std::isfinite(value));
    return 0;
  }
  EXPECT_NEAR(value, expected.back(), 1e-11 * (1 + std::abs(value)));
  for (const bool exact : {true, false}) {
    const std::vector<double> found = run_graph(traced.gradient(exact), at, exact ? kWide : kNarrow);
    for (size_t i = 0; i < found.size(); ++i) {
      if (!std::isfinite(expected[i])) continue;
      EXPECT_NEAR(found[i], expected[i], (exact ? 1e-10 : 1e-5) * (1 + std::abs(expected[i]))) << "figure " << i;
    }
  }
  return static_cast<int>(expected.size());
}

TEST(Tracing, EveryFunctionHasTheSlopesOfForwardMode) {
  const testing::PlainModel<Functions> plain(R"({"rows": [[0, 1, 1, 1, 1]]})");
  const std::vector<std::vector<double>> points{{0.3, 1.7, 2.2, 0.6}, {-14, 0.4, 0.9, 3}, {3, 11, 0.35, 2},
                                                {1, 0.2, -2, 9},      {40, 90, 0.45, 1},  {-0.2, -3, 5, 1},
                                                {0.6, 0.1, 0.8, 7}};
  for (int function = 0; function < Functions::kCount; ++function) {
    int compared = 0;
    for (const std::vector<double>& at : points) {
      SCOPED_TRACE(::testing::Message() << "function " << function << " at " << at[0]);
      compared += expect_as_forward(
          [&]<class Real>(const Array<Real>& x) {
            // A count is data, and has no slope.
            return at[0] == std::floor(at[0]) ? plain.model.apply<Real>(function, at[0], x[1], x[2], x[3])
                                              : plain.model.apply<Real>(function, x[0], x[1], x[2], x[3]);
          },
          at);
    }
    EXPECT_GT(compared, 0) << function;
  }
}

TEST(Tracing, TheSideThatSelectDropsDoesNoHarm) {
  const auto density = [](const auto& x) {
    return select(x[0] > 0, log(x[0]) * sqrt(x[0] * x[1]), x[1] * x[0]) + sqrt(x[1] * max(x[0], 0)) + pow(0.0, x[1]);
  };
  EXPECT_GT(expect_as_forward(density, {-2, 3}), 0);
}

TEST(Tracing, FollowsALongRecursionAndUnusedParameters) {
  const auto density = [](const auto& x) {
    auto level = x[0] * 1.0;
    auto total = 0 * level;
    for (int t = 0; t < 20000; ++t) total += normal_lpdf(std::sin(t), level = tanh(x[1] * level + 0.3), exp(x[2]));
    return total;
  };
  EXPECT_GT(expect_as_forward(density, {0.2, 0.5, -0.1, 4}), 0);
}

/// 3000 rows with a slope, an effect for each of 20 groups, and an sd that is a parameter or known.
auto grouped_regression(double offset, bool known_sd) {
  return [=](const auto& x) {
    return sum_over(3000, [&](int i) {
      const auto mean = x[0] + x[1] * std::cos(i) + exp(x[2]) * x[4 + i % 20];
      const double y = offset + std::sin(1.3 * (i % 2500));
      return known_sd ? normal_lpdf(y, mean, 1 + i % 3) : normal_lpdf(y, mean, exp(x[3]));
    });
  };
}

TEST(Tracing, ANormalLikelihoodShrinksToItsSufficientStatistics) {
  std::vector<double> at(24);
  for (size_t i = 0; i < at.size(); ++i) at[i] = std::cos(3.0 * static_cast<double>(i));
  for (const bool known_sd : {false, true}) {
    const auto density = grouped_regression(5, known_sd);
    EXPECT_GT(expect_as_forward(density, at), 0);
    const TracedModel traced = Formula{density, 24}.traced();
    EXPECT_LT(traced.density_cost(), traced.cost_as_written().total() / 30);
  }
  // The normal equations would lose every digit here.
  at[0] = 1e9;
  const Formula far{grouped_regression(1e9, false), 24};
  EXPECT_NEAR(run_graph(far.traced().density(), at, kNarrow)[0], far.forward(at).back(), 0.01);
}

TEST(Tracing, AGradientCostsAFewDensitiesAndFewSlots) {
  const auto density = [](const auto& x) {
    return sum_over(20000,
                    [&](int i) { return bernoulli_logit_lpmf(i % 3 == 0, x[i % 200] * (x[200 + i / 200] - 0.5)); });
  };
  const TracedModel traced = Formula{density, 300}.traced();
  EXPECT_LT(cost_of(traced.gradient(true)).total(), 3 * traced.density_cost());
  EXPECT_LT(make_program(traced.gradient(true), 300, {.window = 128}).slots, 1500);
}

TEST(Tracing, TellsWhereADensityMayJump) {
  const auto jumps = [](const auto& density) { return Formula{density, 2}.traced().may_jump(); };
  EXPECT_FALSE(jumps([](const auto& x) { return lognormal_lpdf(exp(x[0]), x[1], 1) + log_sum_exp(x) + abs(x[0]); }));
  EXPECT_TRUE(jumps([](const auto& x) { return floor(x[0]) * x[1]; }));
  EXPECT_TRUE(jumps([](const auto& x) { return select(x[0] < x[1], 3, 0) + x[0]; }));
  EXPECT_TRUE(jumps([](const auto& x) { return exponential_lpdf(x[0], 1); }));
  EXPECT_TRUE(jumps([](const auto& x) { return log(x[0] + exp(x[1])); }));
}

TEST(Tracing, NotesAModelThatAsksHowAComparisonCameOut) {
  EXPECT_TRUE((Formula{[](const auto& x) { return any(x[0] > 0) ? x[0] : -x[0]; }, 1}.traced().branches()));
}

}  // namespace
}  // namespace myriad
