#include "common/restore/cleaning/distinct_frames.h"

#include <algorithm>
#include <utility>

namespace scanline::cleaning {
namespace {

// A longer hold is a pause or a slide. The pictures beside it are then of something else.
constexpr int kMaxHold = 4;

}  // namespace

void DistinctFrames::keep(const Frame& frame, const Workers& workers) {
  std::rotate(kept_.begin(), kept_.end() - 1, kept_.end());
  kept_[0].samples.resize(frame.picture.format);
  copy_picture(frame.picture, kept_[0].samples.view(), workers);
  kept_[0].frame = frame;
  kept_[0].frame.picture = kept_[0].samples.view();
  kept_count_ = std::min(kept_count_ + 1, kMaxRadius);
}

bool DistinctFrames::choose(const FrameWindow& window, Cleaner::Frames& frames,
                            const Workers& workers) {
  if (FieldHistory::plays_backwards(window)) return false;
  history_.follow(window, workers);
  const bool follows = window.previous != nullptr && window.previous->serial == last_;
  last_ = window.current->serial;
  std::array<bool, kMaxRadius + 1> copies{};
  for (int offset = 0; offset <= kMaxRadius; ++offset)
    copies[offset] = changes_.copies_noise(history_, offset);

  // Pictures are kept only while there are copies about.
  const bool held = std::ranges::count(copies, true) > 0;
  if (!follows) {
    shown_ = last_length_ = kept_count_ = 0;
    since_copy_ = kMaxRadius + 1;
  } else if (copies[0]) {
    shown_ = std::min(shown_ + 1, kMaxHold);
    since_copy_ = 0;
  } else {
    last_length_ = std::exchange(shown_, 0) + 1;
    since_copy_ = std::min(since_copy_ + 1, kMaxRadius + 1);
    if (held || since_copy_ <= kMaxRadius) {
      keep(*window.previous, workers);
    } else {
      kept_count_ = 0;
    }
  }
  if (!held && since_copy_ > kMaxRadius) return false;

  int to_come = 0;
  while (to_come < kMaxRadius && copies[to_come + 1]) ++to_come;
  const bool ends = window.at(to_come + 1) != nullptr;
  const bool after_short = last_length_ > 0 && last_length_ <= kMaxHold;
  if (shown_ + 1 + to_come > kMaxHold || !(ends || after_short)) return false;

  int radius = 0;
  for (int distance = 1; distance <= kMaxRadius; ++distance) {
    if (frames[kMaxRadius - distance] != nullptr || frames[kMaxRadius + distance] != nullptr)
      radius = distance;
  }
  // Until enough have been kept, the window has the earlier ones, none of which was held.
  for (int distance = 1; distance <= radius; ++distance) {
    frames[kMaxRadius - distance] = distance <= kept_count_    ? &kept_[distance - 1].frame
                                    : since_copy_ > kMaxRadius ? window.at(-distance)
                                                               : nullptr;
  }
  int later = kMaxRadius;
  for (int offset = 1; offset <= kMaxRadius; ++offset) {
    const Frame* frame = std::exchange(frames[kMaxRadius + offset], nullptr);
    if (!copies[offset]) frames[++later] = frame;
  }
  return true;
}

}  // namespace scanline::cleaning
