// What the user is told on standard error, and what is kept of it for the report.
#pragma once

#include <chrono>
#include <mutex>

#include "pipelines/scanline/av/av.h"
#include "pipelines/scanline/media/failures.h"

namespace scanline::command {

// Something that happened, on the input's clock.
struct Event {
  std::string kind;
  Time from = 0;
  Time to = 0;
  std::string text;
};

// May be called from any thread.
class Notices {
 public:
  struct Settings {
    bool quiet = false;
    bool verbose = false;
    bool logs_progress = false;  // Off a terminal, a line for each per cent takes the bar's place.
  };
  // The part of a batch that the present file is.
  struct Share {
    std::string label;
    double before = 0;
    double own = 1;
  };
  struct Record {
    std::vector<std::string> lines;
    std::vector<Event> events;
  };

  explicit Notices(const Settings& settings);
  ~Notices() { clear_bar(); }

  void say(const std::string& line);
  void tell(const std::string& line);     // The same, but not for the record.
  void figures(const std::string& line);  // Told only under --verbose.
  // There may be any number of these, so only the first few of a kind are told.
  void met(const Event& event, const std::string& plural);
  void record(const Event& event);  // For the report alone.
  Record take_record();

  void begin(Share share);
  // Draws the bar, on a terminal. `total` is 0 if unknown.
  void progress(Time done, Time total);
  // For the reading that comes before the work.
  void preparing(const std::string& what, Time reached);

 private:
  using Clock = std::chrono::steady_clock;
  void clear_bar();
  bool may_draw();
  void draw(const std::string& line);

  Settings settings_;
  bool terminal_;
  int64_t logged_ = -1;  // Per cent.
  std::recursive_mutex mutex_;
  std::map<std::string, int> counts_;
  Record record_;
  Share share_;
  bool bar_shown_ = false;
  Clock::time_point started_;  // The work on this file.
  Clock::time_point batch_started_;
  double batch_before_ = 0;  // What was done already by then.
  Clock::time_point drawn_ = Clock::now();
};

}  // namespace scanline::command
