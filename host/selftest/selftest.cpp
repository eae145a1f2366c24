#include "myriad/selftest.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "myriad/ising.hpp"
#include "myriad/sample.hpp"

namespace myriad {
namespace {

constexpr double kMostStandardErrors = 5;
constexpr uint64_t kSeed = 1;
/// A device that takes less than this for a run gets a longer one, for the sake of its rate.
constexpr double kTimedSeconds = 0.05;

struct Outcome {
  Result result;
  bool passed;
  std::string finding;
};

void aim(RunSettings& settings, const Device& device) {
  settings.backend = device.backend;
  settings.device = device.index;
  settings.seed = kSeed;
}

IsingSettings lattice(const Device& device, const IsingModel& model, int64_t chains, int64_t sweeps) {
  IsingSettings settings;
  aim(settings, device);
  settings.model = model;
  settings.betas = {0.3};
  settings.chains = chains;
  settings.warmup = 40;
  settings.sweeps = sweeps;
  settings.exact = true;
  return settings;
}

/// `run(effort)` makes a run of that many times the least length.
Outcome against_exact(const std::function<Result(int64_t)>& run, const std::string& name,
                      std::optional<double> exact = {}) {
  Result result = run(1);
  for (int64_t effort = 4; result.seconds < kTimedSeconds && effort < 100'000; effort *= 4) result = run(effort);
  const Entry& entry = result.entries[0];
  const double z = (entry.variable(name).mean - (exact ? *exact : entry.exact_value(name))) / entry.variable(name).mcse;
  return {result, std::abs(z) < kMostStandardErrors, fmt::format("{:+.1f} standard errors from exact", z)};
}

Outcome chains_against_exact(const Device& device, const char* model, Sampler sampler, const char* variable,
                             double mean) {
  SampleSettings settings;
  aim(settings, device);
  settings.model = model;
  settings.sampler = sampler;
  settings.warmup = 120;
  return against_exact(
      [&](int64_t effort) {
        settings.chains = 64 * std::min<int64_t>(effort, 1024);
        settings.iterations = 100 * std::max<int64_t>(1, effort / 16);
        return sample(settings);
      },
      variable, mean);
}

}  // namespace

bool SelfTest::passed() const { return std::ranges::all_of(checks, &Check::passed); }

SelfTest run_selftest() {
  const DeviceList list = list_devices();
  SelfTest test{{}, list.why_no_gpu};
  const auto awkward = [](const Device& device) {
    return run_ising(lattice(device, {63, 65, Boundary::kPeriodic, 1, 0.1, {}}, 2, 20));
  };
  const Device& plainest = list.devices.back();
  const std::string expected_hash = awkward(plainest).entries[0].state_hash;
  for (const Device& device : list.devices) {
    const auto check = [&](const std::string& name, const std::function<Outcome()>& run) {
      try {
        const Outcome outcome = run();
        test.checks.push_back(
            {device, name, outcome.finding, outcome.passed, 1e-9 * outcome.result.updates / outcome.result.seconds});
      } catch (const std::runtime_error& error) {
        test.checks.push_back({device, name, error.what(), false, kUndefined});
      }
    };
    check("Ising, one torus", [&] {
      return against_exact(
          [&](int64_t effort) {
            const auto side = static_cast<int64_t>(64 * std::sqrt(std::min<int64_t>(effort, 4096)));
            return run_ising(lattice(device, {side, side}, 1, 400));
          },
          "energy_per_spin");
    });
    check("Ising, many 4x5 grids", [&] {
      return against_exact(
          [&](int64_t effort) {
            return run_ising(
                lattice(device, {4, 5, Boundary::kOpen, 1, -0.3, {}}, 256 * std::min<int64_t>(effort, 256), 100));
          },
          "energy");
    });
    if (&device != &plainest) {
      check("Ising, same bits as " + plainest.name, [&] {
        const Result result = awkward(device);
        return Outcome{result, result.entries[0].state_hash == expected_hash, "state " + result.entries[0].state_hash};
      });
    }
    check("gamma by random walk",
          [&] { return chains_against_exact(device, "gamma", Sampler::kRandomWalk, "x", 4.4 / 1.7); });
    check("beta by HMC", [&] { return chains_against_exact(device, "beta", Sampler::kHmc, "x", 0.3); });
    check("normal pair by Gibbs",
          [&] { return chains_against_exact(device, "bivariate-normal", Sampler::kGibbs, "x[2]", 0); });
  }
  return test;
}

}  // namespace myriad
