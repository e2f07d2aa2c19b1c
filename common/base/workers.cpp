#include "common/base/workers.h"

#include <array>
#include <atomic>
#include <bitset>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <optional>
#include <span>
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
  if (ready()) return;
  const auto until = std::chrono::steady_clock::now() + kAwake;
  lock.unlock();
  while (!ready() && std::chrono::steady_clock::now() < until) std::this_thread::yield();
  lock.lock();
  signal.wait(lock, ready);
}

// Consecutive indexes, which their owner takes from the front and other threads from the back.
class alignas(kCacheLine) Share {
 public:
  void assign(int begin, int end) { range_.store({begin, end}, std::memory_order_relaxed); }

  std::optional<int> take(bool front) {
    for (Range left = range_.load(); left.begin < left.end;) {
      const Range rest = front ? Range{left.begin + 1, left.end} : Range{left.begin, left.end - 1};
      if (range_.compare_exchange_weak(left, rest)) return front ? left.begin : rest.end;
    }
    return std::nullopt;
  }

 private:
  struct alignas(2 * sizeof(int)) Range {
    int begin;
    int end;
  };
  std::atomic<Range> range_;
};

struct Loop {
  FunctionRef<void(int, int)> job;
  std::span<Share> shares;  // One for each slot.
  // This and the rest are changed under the pool's mutex. The caller has slot 0.
  std::bitset<Workers::kMaxThreads> taken = 1;
  std::atomic<int> helpers = 0;
  std::exception_ptr failure;

  int slots() const { return static_cast<int>(shares.size()); }

  int join(int usual_slot) {
    int slot = usual_slot % slots();
    while (taken[slot]) slot = (slot + 1) % slots();
    taken[slot] = true;
    return slot;
  }

  void work(int slot) const {
    for (int i = 0; i < slots(); ++i) {
      Share& share = shares[(slot + i) % slots()];
      while (const auto index = share.take(i == 0)) job(*index, slot);
    }
  }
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
    for (int slot = static_cast<int>(threads_.size()) + 1; slot < loop.slots(); ++slot)
      threads_.emplace_back([this, slot] { serve(slot); });
    open_.push_back(&loop);
    any_open_ = true;
    for (int slot = 1; slot < loop.slots(); ++slot) work_.notify_one();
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
      loop.work(slot);
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    if (failure) loop.failure = failure;
    close(loop);
  }

  void serve(int usual_slot) {
    std::unique_lock lock(mutex_);
    while (true) {
      wait_for(work_, lock, [&] { return stopping_ || any_open_; });
      if (stopping_) return;
      Loop& loop = *open_.front();
      const int slot = loop.join(usual_slot);
      if (loop.taken.count() == loop.shares.size()) close(loop);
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
  std::array<Share, kMaxThreads> shares;
  const int slots = std::min(threads_, count);
  const auto start = [&](int64_t slot) { return static_cast<int>(slot * count / slots); };
  for (int slot = 0; slot < slots; ++slot) shares[slot].assign(start(slot), start(slot + 1));
  Loop loop{job, std::span(shares).first(slots)};
  pool.run(loop);
}

}  // namespace scanline
