#include "kernels/cpu/parallel.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <thread>
#include <vector>

namespace myriad::detail {
namespace {

/// Tasks that one thread does unless it falls behind, so that their memory stays in its cache from call to call.
struct alignas(64) Range {
  std::atomic<int64_t> next{0};
  int64_t end = 0;
};

struct Team {
  std::vector<Range> ranges;
  void (*task)(const void*, int64_t, int);
  const void* context;
  // Orders the threads' memory in a way that ThreadSanitizer, blind to OpenMP's barriers, can see.
  std::atomic<int> arrivals{0};

  void work(int thread) {
    arrivals.load();
    for (size_t turn = 0; turn < ranges.size(); ++turn) finish(ranges[(thread + turn) % ranges.size()], thread);
    ++arrivals;
  }

  void finish(Range& range, int thread) const {
    for (int64_t left = 0; (left = range.end - range.next.load()) > 0;) {
      // Shares shrink as the work runs out: few contended updates, and an even finish.
      const int64_t share = std::max<int64_t>(1, left / 4);
      const int64_t first = range.next.fetch_add(share);
      for (int64_t i = first; i < std::min(range.end, first + share); ++i) task(context, i, thread);
    }
  }
};

__attribute__((no_sanitize("thread"))) void fork_and_join(Team& team, int threads) {
#pragma omp parallel num_threads(threads)
  team.work(omp_get_thread_num());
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
  Team team{std::vector<Range>(threads), task, context};
  for (int thread = 0; thread < threads; ++thread) {
    team.ranges[thread].next = count * thread / threads;
    team.ranges[thread].end = count * (thread + 1) / threads;
  }
  team.arrivals.store(0);
  fork_and_join(team, threads);
  team.arrivals.load();
}

}  // namespace myriad::detail
