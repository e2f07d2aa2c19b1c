// What the user is told on standard error.
#pragma once

#include <chrono>
#include <mutex>

#include "pipelines/scanline/av/av.h"
#include "pipelines/scanline/media/failures.h"

namespace scanline::command {

// May be called from any thread.
class Notices {
 public:
  // With `logs_progress`, a line for each per cent takes the place of the bar off a terminal.
  explicit Notices(bool quiet, bool logs_progress = false);
  ~Notices() { clear_bar(); }

  void say(const std::string& line);
  // The same for something that may happen any number of times: the first few of a kind are told.
  void met(const std::string& kind, const std::string& line);
  // Draws the bar, on a terminal. `total` is 0 if unknown.
  void progress(Time done, Time total);

 private:
  using Clock = std::chrono::steady_clock;
  void clear_bar();

  bool quiet_;
  bool terminal_;
  bool logs_progress_;
  int64_t logged_ = -1;  // Per cent.
  std::mutex mutex_;
  std::map<std::string, int> told_;
  bool bar_shown_ = false;
  Clock::time_point started_;
  Clock::time_point drawn_;
};

}  // namespace scanline::command
