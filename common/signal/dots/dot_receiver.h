// Distributes the samples, low-passes and intensifies them, and adds the highs (Fig. 2 and 9).
#pragma once

#include <optional>

#include "common/engines/taps/colour.h"
#include "common/engines/taps/resampler.h"
#include "common/signal/dots/dot_line.h"

namespace scanline {

enum class HighsTo { kAll, kGreen };

struct DotReception {
  bool trap = true;  // Takes the sampling rate out of the highs.
  HighsTo highs_to = HighsTo::kAll;

  bool operator==(const DotReception&) const = default;
};

class DotReceiver {
 public:
  // Throws SettingError. `signal_width` is at least kNarrowestDotSignal.
  DotReceiver(const DotParams& params, const DotReception& reception, int signal_width,
              int picture_width);

  // If there is a previous frame, the picture is the mean of the two, taken before any clipping.
  void receive(const FrameWindow& signal, const Picture& out, const Workers& workers);

 private:
  struct Scratch {
    RgbWriter writer;
    PlaneBuffer<float> rows;
  };
  void load_line(const FrameWindow& signal, int y, const Plane<float>& rows) const;
  void separate(const Plane<float>& rows) const;

  DotLine line_;
  CarrierExtender extender_;
  std::optional<Resampler> narrower_;
  std::vector<float> lows_;
  std::vector<float> mean_taps_;  // For M; they pass the highs too if those go where M does.
  std::vector<float> high_taps_;  // Otherwise for the highs,
  Triple high_shares_{};          // of which M, I and Q take these shares.
  PerSlot<Scratch> scratch_;
};

}  // namespace scanline
