// How a model's chains will move: all that the rest of the host knows of a sampler. host/samplers/ makes these.
#pragma once

#include <memory>

#include "host/chains/covariance.hpp"
#include "host/chains/evaluation.hpp"
#include "host/chains/tuner.hpp"

namespace myriad::detail {

struct Method {
  Sampler sampler = Sampler::kAuto;
  std::string proposal;  ///< in full; empty where there is no choice
  std::string title;     ///< such as "random-walk with t(4)"
  std::unique_ptr<Tuner> tuner;
  Covariance covariance;     ///< to begin with
  bool adapts = false;       ///< warm-up fits the covariance
  bool transformed = false;  ///< the chains move in unconstrained coordinates

  Need need = Need::kDensity;

  int64_t default_iterations = 0;
  double densities_per_step = 1;  ///< roughly; it decides how many steps go in a launch

  bool follows_density = true;  ///< each step is accepted or refused by the model's density
  bool independent_draws = false;
  bool counts_divergences = false;
  bool has_records = false;          ///< its kernel writes those of kSamplerRecords
  bool suggests_hmc = false;         ///< a walk, on a model whose gradient could be followed
  std::vector<std::string> updates;  ///< the names of a step's parts, if each has its own acceptance rate
  std::string step_remedy;           ///< for a walk whose steps are too long or short; empty for other samplers
  std::vector<Warning> warnings;
};

}  // namespace myriad::detail
