// Dilutes, low-passes and samples a picture, and adds the mixed highs (Fig. 1 and 8).
#pragma once

#include <optional>

#include "common/engines/taps/colour.h"
#include "common/engines/taps/resampler.h"
#include "common/signal/dots/dot_line.h"

namespace scanline {

class DotTransmitter {
 public:
  DotTransmitter(const DotParams& params, int picture_width);  // Throws SettingError.

  // `signal` is 16-bit grey, dot_signal_width() wide.
  void send(const Frame& frame, const Picture& signal, const Workers& workers);

 private:
  struct Scratch {
    RgbReader reader;
    PlaneBuffer<float> rows;
  };
  void read_line(int y, Scratch& scratch) const;
  void send_line(float sign, const Plane<float>& rows) const;

  DotLine line_;
  std::optional<Resampler> widener_;
  std::vector<float> channel_;
  std::vector<float> lows_;
  std::vector<float> mean_taps_;  // For M; they pass its highs too if those are the mixed highs.
  std::vector<float> high_taps_;  // Otherwise for the mixed highs,
  Triple high_weights_{};         // which are of this sum of M, I and Q.
  PerSlot<Scratch> scratch_;
};

}  // namespace scanline
