// Where the parts of one picture lie in another.
#pragma once

#include <algorithm>
#include <vector>

#include "common/motion/work_plane.h"

namespace scanline::motion {

inline constexpr int kPhaseBits = 4;
inline constexpr int kPhases = 1 << kPhaseBits;

struct Shift {
  int x = 0;  // In 1 / kPhases of a sample.
  int y = 0;

  Shift operator+(Shift other) const { return {x + other.x, y + other.y}; }
  Shift operator-(Shift other) const { return {x - other.x, y - other.y}; }
  bool operator==(const Shift&) const = default;
};

// A shift for each node of a grid. Nodes are kStrip apart, from one corner of a plane to the other.
class MotionField {
 public:
  // For a picture of this size.
  void cover(int width, int height) {
    columns_ = round_up(width, kRun) / kStrip + 1;
    rows_ = divide_up(height, kStrip) + 1;
    grow(nodes_, static_cast<size_t>(columns_) * rows_);
  }
  void cover(const SearchPlane& plane) { cover(plane.width(), plane.height()); }
  bool covers(const SearchPlane& plane) const {
    return columns_ == plane.width() / kStrip + 1 && rows_ == plane.height() / kStrip + 1;
  }

  int columns() const { return columns_; }
  int rows() const { return rows_; }
  Shift* row(int y) { return &nodes_[static_cast<size_t>(y) * columns_]; }
  // Nodes outside take the nearest.
  const Shift* clamped_row(int y) const {
    return &nodes_[static_cast<size_t>(std::clamp(y, 0, rows_ - 1)) * columns_];
  }
  Shift at(int x, int y) const { return clamped_row(y)[std::clamp(x, 0, columns_ - 1)]; }

 private:
  std::vector<Shift> nodes_;
  int columns_ = 0;
  int rows_ = 0;
};

}  // namespace scanline::motion
