// For faults that belong to a deck or a tape, and so change seldom.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace scanline {

// Which frames to measure: the first few, and then one or two a second.
class SparseTurns {
 public:
  bool due() {
    const uint32_t frame = frames_++;
    return frame % kPeriod == 0 || std::has_single_bit(frame);
  }
  // While the first readings gather, each is much better than the last, and is taken up at once.
  bool starting() const { return frames_ <= 3; }
  void restart() { frames_ = 0; }

 private:
  static constexpr uint32_t kPeriod = 32;

  uint32_t frames_ = 0;
};

// Moves a setting towards a new reading, by steps that are too small to be seen.
inline void glide(double& value, double target, double max_step) {
  value = std::clamp(target, value - max_step, value + max_step);
}

// From 0 at `from` to 1 at `to`, and level beyond them.
inline double ramp(double value, double from, double to) {
  return std::clamp((value - from) / (to - from), 0.0, 1.0);
}

}  // namespace scanline
