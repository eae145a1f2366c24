#include "kernels/cpu/worker_pool.hpp"

#include <chrono>

namespace myriad::detail {
namespace {

/// The colours of a sweep follow each other within microseconds, and waking a thread takes tens of them.
constexpr auto kWatchfulTime = std::chrono::microseconds(300);

}  // namespace

WorkerPool::~WorkerPool() {
  closing_ = true;
  wake_sleepers();
  for (std::thread& worker : workers_) worker.join();
}

/// Yields between looks, so that a thread with work to do gets the core.
void WorkerPool::wait_until(const std::function<bool()>& ready) {
  if (ready()) return;
  for (const auto end = std::chrono::steady_clock::now() + kWatchfulTime; std::chrono::steady_clock::now() < end;) {
    std::this_thread::yield();
    if (ready()) return;
  }
  std::unique_lock lock(mutex_);
  ++sleeping_;
  changed_.wait(lock, ready);
  --sleeping_;
}

void WorkerPool::wake_sleepers() {
  if (sleeping_ == 0) return;
  // A thread that has looked, but is not yet asleep, holds the lock.
  {
    const std::lock_guard lock(mutex_);
  }
  changed_.notify_all();
}

void WorkerPool::serve(int thread) {
  for (uint64_t seen = 0; !closing_;) {
    wait_until([&] { return job_ != seen || closing_; });
    seen = job_;
    if (seen % 2 == 0) continue;
    ++helping_;
    // The owner closes the job and then counts its helpers, so one that still finds it open will be waited for.
    if (job_ == seen && thread < threads_) (*work_)(thread);
    if (--helping_ == 0 && job_ != seen) wake_sleepers();
  }
}

void WorkerPool::run(int threads, const std::function<void(int)>& work) {
  while (std::ssize(workers_) + 1 < threads) workers_.emplace_back(&WorkerPool::serve, this, workers_.size() + 1);
  work_ = &work;
  threads_ = threads;
  ++job_;
  wake_sleepers();
  work(0);
  ++job_;
  wait_until([&] { return helping_ == 0; });
}

}  // namespace myriad::detail
