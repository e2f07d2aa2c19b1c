// How far two planes differ in each cell, and the gates' inputs that are made from that.
#pragma once

#include "common/restore/cleaning/gate_tiles.h"

namespace scanline::cleaning {

inline constexpr int kCellFloor = 48;  // Added to a sum, so that rounding looks like nothing.

// With d the difference, `fine` is the sum of |d|, and `low` the sum of |d summed over 2x2| for the
// eight such squares that start on the cell's even rows. Both saturate.
struct CellSums {
  uint16_t fine;
  uint16_t low;
};

class Comparison : public motion::Padded<CellSums, kTileColumns + 1, kTileRows + 1> {
 public:
  static constexpr int kFeatures = 4;

  void cover(int width, int height) {
    resize(round_up(width, kRun) / kCell, round_up(height, kStrip) / kCell);
  }
  void cover(const WorkPlane& plane) { cover(plane.width(), plane.height()); }

  // For the strip that starts at row `top`, to which `a` and `b` point. Each needs one sample
  // beyond its right end.
  void measure_strip(const int16_t* a, const int16_t* b, std::ptrdiff_t stride, int top);

  // For the tile whose first sample is (x, y): log(fine + kCellFloor) - level, and the same with
  // the sums smoothed by (1, 2, 1) / 4 both ways; then those two for `low`. The logarithm is
  // straight between powers of two, and 0 for a mean of one code.
  void features(int x, int y, int level, Tile* out) const;
};

}  // namespace scanline::cleaning
