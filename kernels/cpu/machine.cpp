#include "kernels/cpu/machine.hpp"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <string>

namespace myriad::detail {
namespace {

/// A missing file, or the word "max", is no limit.
uint64_t limit_in(const std::filesystem::path& file) {
  uint64_t limit = 0;
  return std::ifstream(file) >> limit ? limit : std::numeric_limits<uint64_t>::max();
}

/// Slurm and container runtimes set the limit on this process's control group or on one above it.
uint64_t control_group_limit() {
  uint64_t limit = std::numeric_limits<uint64_t>::max();
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool version_1 = line.find(":memory:") != std::string::npos;
    const size_t slash = line.find('/');
    if ((!version_1 && !line.starts_with("0::")) || slash == std::string::npos) continue;
    const std::filesystem::path root = version_1 ? "/sys/fs/cgroup/memory" : "/sys/fs/cgroup";
    for (std::filesystem::path group = line.substr(slash + 1);; group = group.parent_path()) {
      limit = std::min(limit, limit_in(root / group / (version_1 ? "memory.limit_in_bytes" : "memory.max")));
      if (group.empty()) break;
    }
  }
  return limit;
}

uint64_t free_system_memory() {
  std::ifstream info("/proc/meminfo");
  for (std::string key; info >> key;) {
    uint64_t kilobytes = 0;
    if (key == "MemAvailable:" && info >> kilobytes) return kilobytes * 1024;
  }
  return static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<uint64_t>(sysconf(_SC_PAGESIZE));
}

}  // namespace

std::vector<InstructionSet> instruction_sets() {
  std::vector<InstructionSet> sets;
#if defined(__x86_64__)
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
  if (avx512) sets.push_back({"avx512", &avx512_kernels()});
  if (avx2) sets.push_back({"avx2", &avx2_kernels()});
#endif
  sets.push_back({"baseline", &baseline_kernels()});
  return sets;
}

uint64_t available_host_memory() { return std::min(free_system_memory(), control_group_limit()); }

}  // namespace myriad::detail
