// Each method returns nothing where it does not apply.
#pragma once

#include <optional>

#include "myriad/ising.hpp"

namespace myriad::detail {

std::optional<ExactIsing> by_enumeration(const IsingModel& model, double beta);
std::optional<ExactIsing> by_transfer_matrix(const IsingModel& model, double beta);
std::optional<ExactIsing> by_kaufman(const IsingModel& model, double beta);

struct EnergyMoments {
  double log_z, mean, variance, magnetization;
};

/// The values that every method gives.
ExactIsing from_moments(const char* method, const IsingModel& model, double beta, const EnergyMoments& moments);

}  // namespace myriad::detail
