// Chooses between the best chain and the fast one, from what the sink says of its lateness.
#pragma once

#include <gst/gst.h>

#include <algorithm>
#include <mutex>

namespace scanline::chain {

class Governor {
 public:
  // From any thread. `proportion` is the time that frames take to make, over the time they last.
  void hear(double proportion, GstClockTimeDiff lateness) {
    const std::lock_guard lock(mutex_);
    late_ = lateness > 0 ? std::min(late_ + 1, kLateFrames) : 0;
    overloaded_ |= late_ == kLateFrames || (late_ > 0 && proportion > kOverload);
    room_ = lateness <= 0 && proportion <= kRoom;
    if (!room_) calm_ = 0;
  }

  // For each frame, with its duration. Says whether to be fast.
  bool advance(GstClockTime duration) {
    const std::lock_guard lock(mutex_);
    since_step_ += duration;
    calm_ += room_ ? duration : 0;
    if (fast_ ? calm_ >= wait_ : overloaded_) {
      // A step up that soon failed is tried again only after much longer.
      if (!fast_)
        wait_ = tried_ && since_step_ < kProven ? std::min(4 * wait_, kMaxWait) : kMinWait;
      tried_ |= fast_;
      fast_ = !fast_;
      since_step_ = calm_ = 0;
    }
    overloaded_ = false;
    return fast_;
  }

  // What was heard before a seek is of other frames.
  void flush() {
    const std::lock_guard lock(mutex_);
    late_ = 0;
    overloaded_ = room_ = false;
  }

  void restart() {
    flush();
    const std::lock_guard lock(mutex_);
    fast_ = tried_ = false;
  }

 private:
  static constexpr int kLateFrames = 3;  // One or two may be a hiccup.
  static constexpr double kOverload = 1.2;
  static constexpr double kRoom = 0.6;  // The best chain costs about twice the fast one.
  static constexpr GstClockTime kMinWait = 2 * GST_SECOND;
  static constexpr GstClockTime kMaxWait = 512 * GST_SECOND;
  static constexpr GstClockTime kProven = 30 * GST_SECOND;

  std::mutex mutex_;
  int late_ = 0;
  bool overloaded_ = false;
  bool room_ = false;
  bool fast_ = false;
  bool tried_ = false;
  GstClockTime calm_ = 0;
  GstClockTime since_step_ = 0;
  GstClockTime wait_ = kMinWait;
};

}  // namespace scanline::chain
