// What this computer offers.
#pragma once

#include <cstdint>
#include <string>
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

/// The cores that this thread may run on.
int allowed_cores();
/// The cores' worth of time that a container allows, rounded up; huge if none does. `root` holds proc/ and sys/.
int core_quota(const std::string& root = "/");

}  // namespace myriad::detail
