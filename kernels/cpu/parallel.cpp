#include "kernels/cpu/parallel.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <thread>

namespace myriad::detail {
namespace {

struct Team {
  int64_t count;
  int threads;
  void (*task)(const void*, int64_t, int);
  const void* context;
  // These also order the threads' memory in a way that ThreadSanitizer, blind to OpenMP's barriers, can see.
  std::atomic<int64_t> next{0};
  std::atomic<int> finished{0};

  void work() {
    while (true) {
      // Shares shrink as the work runs out: few contended updates, and an even finish.
      int64_t first = next.load();
      const int64_t share = std::max<int64_t>(1, (count - first) / (int64_t{4} * threads));
      first = next.fetch_add(share);
      if (first >= count) break;
      for (int64_t i = first; i < std::min(count, first + share); ++i) task(context, i, omp_get_thread_num());
    }
    ++finished;
  }
};

__attribute__((no_sanitize("thread"))) void fork_and_join(Team& team) {
#pragma omp parallel num_threads(team.threads)
  team.work();
}

}  // namespace

int default_threads(int processes) {
  const int share = static_cast<int>(std::thread::hardware_concurrency()) / processes;
  return processes == 1 ? omp_get_max_threads() : std::clamp(share, 1, omp_get_max_threads());
}

void run_tasks(int threads, int64_t count, void (*task)(const void*, int64_t, int), const void* context) {
  if (threads == 1 || count <= 1) {
    for (int64_t i = 0; i < count; ++i) task(context, i, 0);
    return;
  }
  Team team{count, threads, task, context};
  team.next.store(0);
  fork_and_join(team);
  team.finished.load();
}

}  // namespace myriad::detail
