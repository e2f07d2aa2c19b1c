// A thread that works through pictures, so that decoding, treating and encoding overlap.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

#include "pipelines/scanline/av/av.h"

namespace scanline::command {

class FrameThread {
 public:
  explicit FrameThread(std::function<void(FramePtr)> work);
  ~FrameThread();  // Abandons what is waiting.
  FrameThread(const FrameThread&) = delete;
  FrameThread& operator=(const FrameThread&) = delete;

  // Both wait, for room or for the work to end, and rethrow what the work threw.
  void push(FramePtr picture);
  void finish();

 private:
  void run();
  void close(bool abandon);

  std::function<void(FramePtr)> work_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<FramePtr> waiting_;
  bool closed_ = false;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace scanline::command
