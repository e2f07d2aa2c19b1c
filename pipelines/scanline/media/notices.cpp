#include "pipelines/scanline/media/notices.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>

#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

constexpr int kMaxOfAKind = 5;
constexpr int kBarWidth = 24;
constexpr std::chrono::milliseconds kRedraw(200);

}  // namespace

Notices::Notices(bool quiet, bool logs_progress)
    : quiet_(quiet), terminal_(isatty(STDERR_FILENO) != 0), logs_progress_(logs_progress) {}

void Notices::clear_bar() {
  if (bar_shown_) std::fputs("\r\033[K", stderr);
  bar_shown_ = false;
}

void Notices::say(const std::string& line) {
  if (quiet_) return;
  const std::lock_guard lock(mutex_);
  clear_bar();
  std::fprintf(stderr, "%s\n", line.c_str());
}

void Notices::met(const std::string& kind, const std::string& line) {
  std::unique_lock lock(mutex_);
  const int count = ++told_[kind];
  lock.unlock();
  if (count <= kMaxOfAKind) say(line);
  if (count == kMaxOfAKind + 1) say("There are more " + kind + ", which are not listed.");
}

void Notices::progress(Time done, Time total) {
  if (logs_progress_ && !terminal_ && total > 0) {
    const int64_t share = av_rescale(std::clamp<Time>(done, 0, total), 100, total);
    if (std::exchange(logged_, share) != share) say(std::to_string(share) + "%");
  }
  if (quiet_ || !terminal_) return;
  const std::lock_guard lock(mutex_);
  const Clock::time_point now = Clock::now();
  if (started_ == Clock::time_point()) started_ = now;
  if (now - drawn_ < kRedraw || now == started_ || done <= 0) return;
  drawn_ = now;
  const double speed = static_cast<double>(done) / std::chrono::nanoseconds(now - started_).count();
  const auto seconds = [](Time time) {
    const std::string text = clock_text(time);
    return text.substr(0, text.find('.'));
  };
  std::string line = seconds(done) + "  " + number_text(speed, 2) + "x real time";
  if (total >= done) {
    const auto filled = static_cast<int>(av_rescale(done, kBarWidth, total));
    line = "[" + std::string(filled, '#') + std::string(kBarWidth - filled, '-') + "] " +
           std::to_string(av_rescale(done, 100, total)) + "%  " + line + "  " +
           seconds(static_cast<Time>(static_cast<double>(total - done) / speed)) + " left";
  }
  std::fprintf(stderr, "\r%s\033[K", line.c_str());
  bar_shown_ = true;
}

}  // namespace scanline::command
