#pragma once

#include <cstdint>

enum Law : uint8_t {
  kUniform,
  kNormal,
  kStudent,
  kGamma,
  kInverseGamma,
  kChiSquare,
  kBeta,
  kExponential,
  kBinomial,
  kPoisson,
  kBernoulli,
  kMultiNormal
};
