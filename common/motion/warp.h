// Brings a picture into line with another, along the motion between them.
#pragma once

#include "common/base/workers.h"
#include "common/motion/motion_field.h"

namespace scanline::motion {

// Shifts this close, in both axes together, are taken as their mean.
inline constexpr int kSameShift = 2 * kPhases;

// How a plane's samples stand to those of the plane in which the motion was found.
struct Subsampling {
  int x = 0;  // log2
  int y = 0;
};

struct Warp {
  const WorkPlane* from;
  const MotionField* motion;
  int first_column;  // Blocks are one run wide, around every other column of nodes from this one.
  Subsampling subsampling;
  int lobes;  // Of Lanczos's kernel: 2 or 3.
};

// Makes the strip that starts at row `top`, and one sample beyond its right end, in rows like those
// of `from`. Each block fades from `from` as moved by the node above it to the same by the node
// below.
void warp_strip(const Warp& warp, int top, int16_t* strip);

// Every strip. The margins of `out` are not filled.
void warp_plane(const Warp& warp, WorkPlane& out, const Workers& workers);

}  // namespace scanline::motion
