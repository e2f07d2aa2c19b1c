// What the user is told on standard error, and how they stop the work.
#pragma once

#include <chrono>
#include <mutex>

#include "pipelines/scanline/av.h"

namespace scanline::command {

// May be called from any thread.
class Report {
 public:
  // With `logs_progress`, a line for each per cent takes the place of the bar off a terminal.
  explicit Report(bool quiet, bool logs_progress = false);
  ~Report() { clear_bar(); }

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

// After this, the first Ctrl-C or request to end only sets interrupted(); a second one kills.
void catch_interrupts();
bool interrupted();

}  // namespace scanline::command
