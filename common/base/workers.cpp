#include "common/base/workers.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

namespace scanline {
namespace {

int usable_cores() {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return static_cast<int>(std::thread::hardware_concurrency());
}

// Waking a thread takes longer than most gaps between the loops of one frame, so a thread watches
// for a moment before it sleeps.
template <class Ready>
void wait_for(std::condition_variable& signal, std::unique_lock<std::mutex>& lock,
              const Ready& ready) {
  constexpr std::chrono::microseconds kAwake{150};
  const auto until = std::chrono::steady_clock::now() + kAwake;
  lock.unlock();
  while (!ready() && std::chrono::steady_clock::now() < until) std::this_thread::yield();
  lock.lock();
  signal.wait(lock, ready);
}

struct Loop {
  FunctionRef<void(int, int)> job;
  int count;
  int slots;
  std::atomic<int> next_index = 0;
  int slots_taken = 1;  // This and the rest are changed under the pool's mutex.
  std::atomic<int> helpers = 0;
  std::exception_ptr failure;
};

class Pool {
 public:
  ~Pool() {
    {
      const std::lock_guard lock(mutex_);
      stopping_ = true;
    }
    work_.notify_all();
    for (std::thread& thread : threads_) thread.join();
  }

  void run(Loop& loop) {
    std::unique_lock lock(mutex_);
    while (std::ssize(threads_) < loop.slots - 1) threads_.emplace_back([this] { serve(); });
    open_.push_back(&loop);
    any_open_ = true;
    for (int slot = 1; slot < loop.slots; ++slot) work_.notify_one();
    take_part(loop, 0, lock);
    wait_for(done_, lock, [&] { return loop.helpers == 0; });
    if (loop.failure) std::rethrow_exception(loop.failure);
  }

 private:
  void close(Loop& loop) {
    std::erase(open_, &loop);
    any_open_ = !open_.empty();
  }

  // Works unlocked until the loop has no index left, then closes it to newcomers.
  void take_part(Loop& loop, int slot, std::unique_lock<std::mutex>& lock) {
    lock.unlock();
    std::exception_ptr failure;
    try {
      for (int index = 0; (index = loop.next_index++) < loop.count;) loop.job(index, slot);
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    if (failure) loop.failure = failure;
    close(loop);
  }

  void serve() {
    std::unique_lock lock(mutex_);
    while (true) {
      wait_for(work_, lock, [&] { return stopping_ || any_open_; });
      if (stopping_) return;
      Loop& loop = *open_.front();
      const int slot = loop.slots_taken++;
      if (loop.slots_taken == loop.slots) close(loop);
      ++loop.helpers;
      take_part(loop, slot, lock);
      if (--loop.helpers == 0) done_.notify_all();
    }
  }

  std::mutex mutex_;
  std::condition_variable work_;
  std::condition_variable done_;
  std::vector<Loop*> open_;
  std::vector<std::thread> threads_;
  std::atomic<bool> any_open_ = false;
  std::atomic<bool> stopping_ = false;
};

}  // namespace

Workers::Workers(int threads)
    : threads_(std::clamp(threads > 0 ? threads : usable_cores(), 1, kMaxThreads)) {}

void Workers::run(int count, FunctionRef<void(int, int)> job) const {
  if (threads_ == 1 || count < 2) {
    for (int index = 0; index < count; ++index) job(index, 0);
    return;
  }
  static Pool pool;
  Loop loop{job, count, std::min(threads_, count)};
  pool.run(loop);
}

}  // namespace scanline
