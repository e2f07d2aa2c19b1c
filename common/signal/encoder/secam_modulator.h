// Makes SECAM's carrier for one line: pre-emphasis, limiter, frequency modulation and bell.
#pragma once

#include <vector>

#include "common/composite/secam.h"
#include "common/engines/taps/rows.h"

namespace scanline {

class SecamModulator {
 public:
  static constexpr int kMargin = secam::kBandMargin;  // That every row here must have.

  explicit SecamModulator(const CompositeFormat& format);

  // `count` is the number of lines since the start of the stream.
  static secam::Component component(int64_t count) {
    return count % 2 == 0 ? secam::kRed : secam::kBlue;
  }

  // Clears luma out of the carrier's band, where it would be taken for colour.
  void trap(float* out, float* luma) const;
  // From the line's U or V, which it overwrites, to the carrier in codes. That starts after sync
  // and ends with `picture_gate`.
  void modulate(float* out, float* colour, int64_t count, const float* picture_gate) const;

 private:
  CompositeFormat format_;
  std::vector<float> band_;
  std::vector<float> bell_;  // From kMargin samples back to as many ahead.
  std::vector<float> onset_;
};

}  // namespace scanline
