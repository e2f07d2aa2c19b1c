// What a standard signal has on each line apart from the picture: sync, burst, blanking, the
// test line and the subcarrier's phase. Lines count from 0 through the frame, in order of time.
#pragma once

#include <array>
#include <cstdint>

#include "common/composite/format.h"
#include "common/picture/plane.h"

namespace scanline {

class Raster {
 public:
  // Every row here goes on this far into the lines before and after.
  static constexpr int kMargin = 16;

  // Chroma is U sin t + v_sign V cos t, where t = phase + 90° x on the grid.
  struct Subcarrier {
    double phase;  // Radians.
    int v_sign;
  };

  explicit Raster(System system);

  int lines() const { return format_.has_625_lines() ? 625 : 525; }
  Subcarrier subcarrier(int64_t frame, int line) const;
  double burst_phase(Subcarrier subcarrier) const;  // The burst's phase at sample 0.

  // Writes the line without picture or burst, in codes, margins included.
  void draw_pulses(float* out, int line) const;
  // The burst's envelope, from 0 to 1, or null on a line that has none.
  const float* burst_gate(int64_t frame, int line) const;
  // Likewise for the picture, on a line that carries it.
  const float* picture_gate(int line) const;

 private:
  enum Shape {
    kSync,  // These three start at 0H, and include the blanking level.
    kEqualising,
    kBroad,
    kMidEqualising,  // These two start half a line later.
    kMidBroad,
    kTestLine,
    kBurst,
    kWholePicture,
    kLeftHalfPicture,
    kRightHalfPicture,
    kShapes
  };
  Shape pulse(int half_line) const;

  CompositeFormat format_;
  PlaneBuffer<float> shapes_;
};

}  // namespace scanline
