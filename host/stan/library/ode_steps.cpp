#include "host/stan/library/ode_steps.hpp"

#include "host/stan/library/solver_arguments.hpp"

namespace myriad::detail::stan {
namespace {

/// Of I - h J. It needs no pivoting: a step that loses its digits fails the error test, and a shorter one brings the
/// matrix nearer to I. Entries that are always 0 cost nothing.
class ShiftedJacobian {
 public:
  ShiftedJacobian(const OdeSystem& system, const Numbers& found, const Number& step)
      : size_(system.size), entries_(static_cast<size_t>(size_) * size_) {
    for (int i = 0; i < size_; ++i) {
      for (int j = 0; j < size_; ++j) {
        Number entry = (i == j ? 1 : 0) - step * system.slope(found, i, j);
        for (int k = 0; k < std::min(i, j); ++k) entry -= at(i, k) * at(k, j);
        entries_[i * size_ + j] = i == j ? 1 / entry : (j < i ? entry * at(j, j) : entry);
      }
    }
  }

  void solve(std::span<Number> x) const {
    for (int i = 0; i < size_; ++i) {
      for (int k = 0; k < i; ++k) x[i] -= at(i, k) * x[k];
    }
    for (int i = size_ - 1; i >= 0; --i) {
      for (int k = i + 1; k < size_; ++k) x[i] -= at(i, k) * x[k];
      x[i] *= at(i, i);
    }
  }

 private:
  [[nodiscard]] const Number& at(int i, int j) const { return entries_[i * size_ + j]; }

  int size_;
  Numbers entries_;  ///< both factors, with the inverses of the pivots on the diagonal
};

/// The change of the state over the whole step.
Numbers implicit_euler(const OdeSystem& system, const Numbers& at_start, const Number& time, const Number& step,
                       std::span<const Number> start, int parts) {
  const Number part = step / parts;
  const ShiftedJacobian matrix(system, at_start, part);
  Numbers change(start.size());
  Numbers state(start.begin(), start.end());
  for (int done = 1; done <= parts; ++done) {
    // The sensitivities follow the solution that has just moved, which keeps them stable too.
    Numbers rates;
    for (int column = 0; column <= system.columns; ++column) {
      if (column < 2) rates = system.rates(system.at(time + done * part, state), state);
      const int first = column * system.size;
      matrix.solve(std::span(rates).subspan(first, system.size));
      for (int i = first; i < first + system.size; ++i) {
        change[i] += part * rates[i];
        state[i] = start[i] + change[i];
      }
    }
  }
  return change;
}

}  // namespace

Numbers OdeSystem::at(const Number& time, std::span<const Number> state) const {
  return function(joined({{&time, 1}, state.first(size), parameters}));
}

Numbers OdeSystem::rates(const Numbers& found, std::span<const Number> state) const {
  Numbers all(found.begin(), found.begin() + size);
  for (int column = 0; column < columns; ++column) {
    for (int i = 0; i < size; ++i) {
      Number rate = column < std::ssize(parameters) ? slope(found, i, size + column) : 0;
      for (int j = 0; j < size; ++j) rate += slope(found, i, j) * state[(1 + column) * size + j];
      all.push_back(rate);
    }
  }
  return all;
}

OdeStep explicit_step(const OdeSystem& system, const Number& time, const Number& step, std::span<const Number> state,
                      std::span<const Number> rates) {
  constexpr int kStages = 7;
  constexpr double kTimes[kStages] = {0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1};
  constexpr double kWeights[kStages + 1][kStages] = {
      {},
      {1.0 / 5},
      {3.0 / 40, 9.0 / 40},
      {44.0 / 45, -56.0 / 15, 32.0 / 9},
      {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
      {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
      {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
      {71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40}};  // of the error
  std::vector<Numbers> stages{{rates.begin(), rates.end()}};
  const auto weighted = [&](int row, size_t i) {
    Number sum = 0;
    for (int k = 0; k < row; ++k) sum += kWeights[row][k] * stages[k][i];
    return step * sum;
  };
  OdeStep result{Numbers(state.size()), Numbers(state.size()), {}, 5};
  for (int stage = 1; stage < kStages; ++stage) {
    for (size_t i = 0; i < state.size(); ++i) result.state[i] = state[i] + weighted(stage, i);
    stages.push_back(system.rates(system.at(time + kTimes[stage] * step, result.state), result.state));
  }
  for (size_t i = 0; i < state.size(); ++i) result.error[i] = weighted(kStages, i);
  result.rates = stages.back();
  return result;
}

OdeStep stiff_step(const OdeSystem& system, const Number& time, const Number& step, std::span<const Number> state,
                   int order) {
  // Lagrange's weight at a step of 0, among the runs in `fewest` to `order` parts.
  const auto weight = [order](int parts, int fewest) {
    double product = parts < fewest ? 0 : 1;
    for (int other = fewest; other <= order; ++other) product *= other == parts ? 1 : parts / (parts - other + 0.0);
    return product;
  };
  const Numbers at_start = system.at(time, state);
  OdeStep result{{state.begin(), state.end()}, Numbers(state.size()), {}, order};
  Numbers total(state.size());
  for (int parts = 1; parts <= order; ++parts) {
    const Numbers change = implicit_euler(system, at_start, time, step, state, parts);
    for (size_t i = 0; i < state.size(); ++i) {
      total[i] += weight(parts, 1) * change[i];
      result.error[i] += (weight(parts, 1) - weight(parts, 2)) * change[i];
    }
  }
  for (size_t i = 0; i < state.size(); ++i) result.state[i] += total[i];
  return result;
}

}  // namespace myriad::detail::stan
