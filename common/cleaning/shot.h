// A frame or a field, made ready once for all the windows that it will be in.
#pragma once

#include <array>

#include "common/cleaning/motion_field.h"
#include "common/picture/picture.h"

namespace scanline::cleaning {

enum class Rows { kEven, kOdd, kAll };

// Those rows of a plane, as bytes.
Plane<uint8_t> rows_of(const Picture& picture, int plane, Rows rows);

// By smooth_row(). Fills the margins of `out` too.
void smooth_plane(const WorkPlane& in, WorkPlane& out, const Workers& workers);

class Shot {
 public:
  static constexpr int kMostLevels = 5;

  void read(const Picture& picture, Rows rows, const Workers& workers);

  const WorkPlane& plane(int index) const { return planes_[index]; }
  const WorkPlane& smooth(int index) const { return smooth_[index]; }

  // The plane in which motion is sought: luma, or green.
  int guide() const { return guide_; }
  // That plane smoothed, and then halved again and again.
  int levels() const { return levels_; }
  const WorkPlane& level(int index) const {
    return index == 0 ? smooth_[guide_] : halved_[index - 1];
  }

  // The motion to the next shot, once a tracker has found it.
  MotionField step;
  bool step_known = false;

 private:
  void build_levels(const Workers& workers);

  std::array<WorkPlane, 3> planes_;
  std::array<WorkPlane, 3> smooth_;
  std::array<WorkPlane, kMostLevels - 1> halved_;
  WorkPlane picked_;
  int guide_ = 0;
  int levels_ = 0;
};

inline constexpr int kMostRadius = 3;
inline constexpr int kMostNeighbours = 2 * kMostRadius;

// Consecutive shots, with the one to be cleaned in the middle. Those missing at the ends are null.
using ShotWindow = std::array<Shot*, 2 * kMostRadius + 1>;

}  // namespace scanline::cleaning
