#include "pipelines/scanline/pictures/frame_thread.h"

namespace scanline::command {
namespace {

// Enough to ride out a key frame, and few enough to stay in the cache.
constexpr size_t kMaxWaiting = 4;

}  // namespace

FrameThread::FrameThread(std::function<void(FramePtr)> work)
    : work_(std::move(work)), thread_([this] { run(); }) {}

FrameThread::~FrameThread() { close(true); }

void FrameThread::run() {
  std::unique_lock lock(mutex_);
  for (;;) {
    changed_.wait(lock, [&] { return closed_ || !waiting_.empty(); });
    if (waiting_.empty()) return;
    FramePtr picture = std::move(waiting_.front());
    waiting_.pop_front();
    lock.unlock();
    changed_.notify_all();
    try {
      work_(std::move(picture));
    } catch (...) {
      lock.lock();
      failure_ = std::current_exception();
      changed_.notify_all();
      return;
    }
    lock.lock();
  }
}

void FrameThread::push(FramePtr picture) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return failure_ || waiting_.size() < kMaxWaiting; });
  if (failure_) std::rethrow_exception(failure_);
  waiting_.push_back(std::move(picture));
  changed_.notify_all();
}

void FrameThread::close(bool abandon) {
  {
    const std::lock_guard lock(mutex_);
    closed_ = true;
    if (abandon) waiting_.clear();
  }
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
}

void FrameThread::finish() {
  close(false);
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace scanline::command
