// A second witness to the shift and the smear, from whole lines along one axis. It asks only where
// the edges are, not what shape they have, so shading beside an edge misleads it less.
#pragma once

#include <array>
#include <vector>

#include "common/restore/colour/patches.h"

namespace scanline::colour {

inline constexpr int kMaxShift = 8;  // In samples of a patch.

class EdgeLines {
 public:
  // `aside` is how far colour lies from luma on the other axis.
  void add(const Patches& patches, int axis, int aside, int turn);
  void fade(float share);

  // The correlation of colour's edges with those of luma that is moved by `shift`.
  float agreement(int shift) const;
  // The slope of colour's strong edges four luma samples from their middle, over that there.
  float width() const { return beside_ / (middle_ + 1); }

 private:
  void add_line(int step);

  std::array<float, 2 * kMaxShift + 1> products_{};
  float colour_power_ = 0;
  float luma_power_ = 0;
  float beside_ = 0;
  float middle_ = 0;
  std::array<std::vector<float>, 3> line_;
};

}  // namespace scanline::colour
