// One plane of a shot with its neighbours brought into line, and how well each of them fits.
#pragma once

#include "common/cleaning/tracker.h"
#include "common/cleaning/warp.h"

namespace scanline::cleaning {

// What compare_cells() makes of two planes.
struct Comparison {
  static constexpr int kFeatures = 4;

  CellPlane fine;
  CellPlane low;

  void cover(const WorkPlane& plane);
  // For the rows of samples from `top` to `bottom`. `a` and `b` point to row 0.
  void measure(const int16_t* a, const int16_t* b, std::ptrdiff_t stride, int top, int bottom);
  // The log_cells() of both, for the tile whose first sample is (x, y).
  void features(int x, int y, int level, Tile* out) const;
};

struct Alignment {
  struct Warped {
    WorkPlane samples;
    Comparison mismatch;  // With the centre.
    int distance = 0;
  };

  void align(const Shot& shot, std::span<const Neighbour> neighbours, int plane,
             const PictureFormat& format, const Workers& workers);
  std::span<const Warped> neighbours() const { return {warped.data(), count}; }

  const WorkPlane* centre = nullptr;
  const WorkPlane* guide = nullptr;
  Subsampling subsampling;
  bool chroma = false;
  std::array<Warped, kMostNeighbours> warped;
  size_t count = 0;
  Comparison detail;  // The centre with itself smoothed.
};

}  // namespace scanline::cleaning
