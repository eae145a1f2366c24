// Threads that wait for work without taking a busy machine from others.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace myriad::detail {

/// Unlike a barrier, it never waits for a worker that has not begun: on a shared machine that one may have no core.
class WorkerPool {
 public:
  WorkerPool() = default;
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool();

  /// Calls `work(0)` here, and `work(i)` for each i below `threads` whose worker is in time to help. One thread owns a
  /// pool, and only it may call this.
  void run(int threads, const std::function<void(int)>& work);

 private:
  void serve(int thread);
  void wait_until(const std::function<bool()>& ready);
  void wake_sleepers();

  std::vector<std::thread> workers_;
  const std::function<void(int)>* work_ = nullptr;
  int threads_ = 0;
  /// Odd while a job is open to workers.
  alignas(64) std::atomic<uint64_t> job_{0};
  std::atomic<int> helping_{0}, sleeping_{0};
  std::atomic<bool> closing_{false};
  std::mutex mutex_;
  std::condition_variable changed_;
};

}  // namespace myriad::detail
