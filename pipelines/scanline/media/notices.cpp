#include "pipelines/scanline/media/notices.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <tuple>
#include <utility>

#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

constexpr int kMaxTold = 5;
constexpr int kMaxRecorded = 1000;  // Of a kind, so that a ruined file does not fill the memory.
constexpr int kBarWidth = 24;
constexpr std::chrono::milliseconds kRedraw(200);

std::string whole_seconds(double time) {
  const std::string text = clock_text(static_cast<Time>(std::min(time, 1e5 * kSecond)));
  return text.substr(0, text.find('.'));
}

}  // namespace

Notices::Notices(const Settings& settings)
    : settings_(settings), terminal_(isatty(STDERR_FILENO) != 0) {}

void Notices::clear_bar() {
  if (bar_shown_) std::fputs("\r\033[K", stderr);
  bar_shown_ = false;
}

void Notices::tell(const std::string& line) {
  if (settings_.quiet) return;
  const std::lock_guard lock(mutex_);
  clear_bar();
  std::fprintf(stderr, "%s\n", line.c_str());
}

void Notices::say(const std::string& line) {
  const std::lock_guard lock(mutex_);
  if (record_.lines.size() < kMaxRecorded) record_.lines.push_back(line);
  tell(line);
}

void Notices::figures(const std::string& line) {
  const std::lock_guard lock(mutex_);
  record_.lines.push_back(line);
  if (settings_.verbose) tell(line);
}

void Notices::met(const Event& event, const std::string& plural) {
  const std::lock_guard lock(mutex_);
  const int count = ++counts_[event.kind];
  if (count <= kMaxRecorded) record_.events.push_back(event);
  if (count <= kMaxTold) tell(event.text);
  if (count == kMaxTold + 1) tell("There are more " + plural + "; --report lists them.");
  if (count == kMaxRecorded + 1) {
    say("Only the first " + std::to_string(kMaxRecorded) + " " + plural + " are in the report.");
  }
}

void Notices::record(const Event& event) {
  const std::lock_guard lock(mutex_);
  record_.events.push_back(event);
}

Notices::Record Notices::take_record() {
  const std::lock_guard lock(mutex_);
  counts_.clear();
  clear_bar();
  std::ranges::sort(record_.events, {},
                    [](const Event& event) { return std::tie(event.from, event.kind); });
  return std::exchange(record_, {});
}

void Notices::begin(Share share) {
  const std::lock_guard lock(mutex_);
  share_ = std::move(share);
  started_ = {};
}

bool Notices::may_draw() {
  const Clock::time_point now = Clock::now();
  if (settings_.quiet || !terminal_ || now - drawn_ < kRedraw) return false;
  drawn_ = now;
  return true;
}

void Notices::draw(const std::string& line) {
  std::fprintf(stderr, "\r%s%s\033[K", share_.label.c_str(), line.c_str());
  bar_shown_ = true;
}

void Notices::preparing(const std::string& what, Time reached) {
  const std::lock_guard lock(mutex_);
  if (may_draw()) draw(what + ": " + whole_seconds(static_cast<double>(reached)));
}

void Notices::progress(Time done, Time total) {
  const std::lock_guard lock(mutex_);
  const double own = total > 0 ? std::clamp(static_cast<double>(done) / total, 0.0, 1.0) : 0;
  const double share = share_.before + share_.own * own;
  const auto percent = static_cast<int>(100 * share);
  if (settings_.logs_progress && !terminal_ && total > 0 &&
      std::exchange(logged_, percent) != percent) {
    tell(std::to_string(percent) + "%");
  }
  const Clock::time_point now = Clock::now();
  if (started_ == Clock::time_point()) started_ = now;
  if (batch_started_ == Clock::time_point())
    std::tie(batch_started_, batch_before_) = std::pair(now, share);
  if (now == started_ || done <= 0 || !may_draw()) return;
  const auto since = [&](Clock::time_point then) {
    return static_cast<double>(std::chrono::nanoseconds(now - then).count());
  };
  std::string line = whole_seconds(static_cast<double>(done)) + "  " +
                     number_text(static_cast<double>(done) / since(started_), 2) + "x real time";
  if (total >= done && share > batch_before_) {
    const auto filled = static_cast<int>(share * kBarWidth);
    line = "[" + std::string(filled, '#') + std::string(kBarWidth - filled, '-') + "] " +
           std::to_string(percent) + "%  " + line + "  " +
           whole_seconds(since(batch_started_) * (1 - share) / (share - batch_before_)) + " left";
  }
  draw(line);
}

}  // namespace scanline::command
