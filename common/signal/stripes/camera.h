// The one-tube colour camera of ES 388088.
#pragma once

#include "common/engines/taps/colour.h"
#include "common/signal/stripes/beam_spot.h"
#include "common/signal/stripes/gratings.h"

namespace scanline {

struct TubeParams {
  double spot = 0;          // Defocus everywhere: a standard deviation in pixels.
  double edge_defocus = 0;  // More of it, at the middle of each edge.
  double noise = 0;         // RMS, as a fraction of black to white.
  unsigned seed = 0;

  bool operator==(const TubeParams&) const = default;
};

class StripeCamera {
 public:
  // Throws SettingError.
  StripeCamera(const StripeGeometry& geometry, const TubeParams& tube, int width, int height);

  // `signal` is 16-bit grey, of the frame's size.
  void shoot(const Frame& frame, const Picture& signal, const Workers& workers);

 private:
  struct Scratch {
    RgbReader reader;
    PlaneBuffer<float> rows;
  };
  void scan_line(int y, int line, Scratch& scratch) const;

  TubeParams tube_;
  Gratings gratings_;
  BeamSpot spot_;
  CarrierExtender extender_;
  PerSlot<Scratch> scratch_;
};

}  // namespace scanline
