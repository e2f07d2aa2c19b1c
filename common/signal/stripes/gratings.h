// The striped filters of ES 388088. One tube sees S = sum(X g(phi)) over the primaries X, where g
// is a square wave between 0 and 1, phi = 2 pi x / T + k step, and k counts the lines.
#pragma once

#include <array>
#include <vector>

#include "common/engines/taps/carrier_rows.h"
#include "common/picture/frame.h"

namespace scanline {

enum class StripeLayout { kSymmetric, kTilted, kChecker, kThree, kKell };
enum class LinePairing { kField, kFrame };

// What camera and receiver must agree on.
struct StripeGeometry {
  StripeLayout layout = StripeLayout::kSymmetric;
  int stripes = 0;         // Pairs across the picture; 0 is one for every 4 pixels.
  double phase_step = 90;  // Degrees from line to line, for kSymmetric.
  LinePairing pairing = LinePairing::kField;

  // Rows from one line of the pattern to the next.
  int line_pitch(const Frame& frame) const {
    return frame.interlaced() && pairing == LinePairing::kField ? 2 : 1;
  }
  bool operator==(const StripeGeometry&) const = default;
};

enum Primary { kRed, kGreen, kBlue };

// One primary's filter, as the focused beam sees it: mean + sum(amplitudes[n] cos((2 n + 1) phi)).
struct Grating {
  double frequency = 0;  // Cycles a pixel; 0 for a primary that has no stripes.
  double step = 0;       // Radians from line to line.
  std::vector<double> amplitudes;
  std::vector<CarrierTable> harmonics;

  bool striped() const { return frequency > 0; }
  float mean() const { return striped() ? 0.5F : 1; }
};

class Gratings {
 public:
  static constexpr int kLongestPeriod = 256;  // Pixels.

  Gratings(const StripeGeometry& geometry, int width);  // Throws SettingError.

  const StripeGeometry& geometry() const { return geometry_; }
  int width() const { return width_; }
  double period() const { return 1 / gratings_[kRed].frequency; }
  const Grating& operator[](int primary) const { return gratings_[primary]; }
  // The mean of S on white, by which the signal is divided.
  float white() const { return 1 + gratings_[kGreen].mean(); }

  // g - mean along line k, times `gain`.
  void ripple(float* out, int primary, int line, float gain = 1) const;
  // g itself.
  void transmission(float* out, int primary, int line) const;

  // Every frequency along a line of flat colour, but DC.
  std::vector<double> spectrum() const;
  // The pixels in which such a line repeats: T, or 2 T with Kell's second carrier.
  double repeat() const { return (geometry_.layout == StripeLayout::kKell ? 2 : 1) * period(); }
  CarrierExtender extender(int margin) const;

 private:
  void synthesise(float* out, const Grating& grating, int line, float gain, float level) const;

  StripeGeometry geometry_;
  int width_;
  std::array<Grating, 3> gratings_;
  AlignedVector<float> ones_;
};

}  // namespace scanline
