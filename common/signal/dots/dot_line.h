// One line of the dot signal. A commutator that samples G, R and B in turn, at phases of 0, 120
// and 240 degrees, gives within the channel
//
//   S = sum(Xd (1 + 2 cos(t - phase)) / 3) = M + I cos t + Q sin t,    t = 2 pi rate x
//
// so both ends work on the mean M and the carrier's two components I and Q.
#pragma once

#include <vector>

#include "common/engines/taps/carrier_rows.h"
#include "common/picture/frame.h"
#include "common/signal/dots/dilution.h"

namespace scanline {

// Narrower pictures are widened to this, which samples the 4.2 MHz channel at 12.2 MHz.
inline constexpr int kNarrowestDotSignal = 640;
constexpr int dot_signal_width(int picture_width) {
  return std::max(picture_width, kNarrowestDotSignal);
}

class DotLine {
 public:
  DotLine(const DotParams& params, int width);  // Throws SettingError.

  int width() const { return width_; }
  int margin() const { return margin_; }  // The reach of the longest filter.
  double frequency() const { return per_sample(params_.rate); }
  const CarrierTable& carrier() const { return carrier_; }  // With twice that margin.
  // Whether the commutator is at 0 (1) or 180 degrees (-1) at the start of a row.
  float sign(const Frame& frame, int y) const;

  const Matrix3& from_rgb() const { return from_rgb_; }  // To (M, I, Q).
  const Matrix3& to_rgb() const { return to_rgb_; }

  // Fig. 8, 9: the highs end below the sampling rate, and need no trap.
  bool highs_end_below_rate() const;

  // Filters for filter_row(). The mixed highs are the whole band less the lows.
  std::vector<float> channel() const;
  std::vector<float> lows() const;
  std::vector<float> whole_band(bool trap) const;

 private:
  double per_sample(double megahertz) const;
  int cycles(double count) const;  // Of the carrier, in samples.

  DotParams params_;
  int width_;
  int margin_;
  CarrierTable carrier_;
  Matrix3 from_rgb_;
  Matrix3 to_rgb_;
};

// a - b, for filters of any two lengths.
std::vector<float> subtract_taps(std::vector<float> a, const std::vector<float>& b);

}  // namespace scanline
