// What this computer offers.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/cpu/vector_kernels.hpp"

namespace myriad::detail {

struct InstructionSet {
  const char* name;
  const VectorKernels* kernels;
};

/// Those that this processor runs, best first.
std::vector<InstructionSet> instruction_sets();

/// Bytes that can be allocated: what the system has free, within the limit of any container.
uint64_t available_host_memory();

}  // namespace myriad::detail
