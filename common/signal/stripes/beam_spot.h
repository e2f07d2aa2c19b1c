// The camera tube's loss of focus: a Gaussian blur along the scan, whose variance is
// spot^2 + edge^2 (u^2 + v^2), with u and v running from -1 to 1 across and down the picture.
#pragma once

#include <vector>

#include "common/picture/plane.h"

namespace scanline {

class BeamSpot {
 public:
  // Standard deviations in pixels. `frequency` is the carrier's, in cycles a pixel.
  BeamSpot(double spot, double edge, double frequency, int width, int height);

  bool focused() const { return row_taps_.empty(); }
  int margin() const { return margin_; }

  // Blurs the first of three rows in place. It must be valid for margin() samples past both ends.
  void blur(Plane<float> rows, int y) const;

  // What the blur leaves of the carrier at (x, y) is column_gains()[x] row_gain(y).
  const float* column_gains() const { return column_gains_.data(); }
  float row_gain(int y) const { return row_gains_[y]; }

 private:
  int margin_ = 0;
  int column_radius_ = 0;
  std::vector<std::vector<float>> row_taps_;  // For each row, or one for all.
  PlaneBuffer<float> column_taps_;            // Row k holds every column's tap k.
  AlignedVector<float> column_gains_;
  std::vector<float> row_gains_;
};

}  // namespace scanline
