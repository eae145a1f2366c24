#pragma once

#include <cstdint>

namespace myriad::detail {

/// A fair share of the host's cores for one of so many processes, within those that it may use and any container's
/// quota. OMP_NUM_THREADS, which job scripts set, overrides that.
int default_threads(int processes = 1);

void run_tasks(int threads, int64_t count, void (*task)(const void*, int64_t, int), const void* context);

/// Calls `task(index, thread)` for each index below `count`, in any order. A task must not throw, and may itself
/// call this only with one thread.
template <class Task>
void parallel_for(int threads, int64_t count, const Task& task) {
  run_tasks(
      threads, count,
      [](const void* context, int64_t index, int thread) { (*static_cast<const Task*>(context))(index, thread); },
      &task);
}

}  // namespace myriad::detail
