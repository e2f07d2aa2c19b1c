// A frame or a field, made ready once for all the windows that it will be in.
#pragma once

#include <array>

#include "common/picture/picture.h"
#include "common/restore/cleaning/comparison.h"
#include "common/restore/cleaning/motion_field.h"

namespace scanline::cleaning {

enum class Rows { kEven, kOdd, kAll };

// Those rows of a plane, as bytes.
Plane<uint8_t> rows_of(const Picture& picture, int plane, Rows rows);

class Shot {
 public:
  static constexpr int kMaxLevels = 5;

  // `scratch` grows to fit.
  void read(const Picture& picture, Rows rows, const Workers& workers, PerSlot<WorkPlane>& scratch);

  const WorkPlane& plane(int index) const { return planes_[index]; }
  // The plane with itself smoothed.
  const Comparison& detail(int index) const { return details_[index]; }

  // The plane in which motion is sought: luma, or green.
  int guide() const { return guide_; }
  // That plane smoothed, and then halved again and again.
  int levels() const { return levels_; }
  const SearchPlane& level(int index) const { return pyramid_[index]; }

  // The motion to the next shot, once a tracker has found it.
  MotionField step;
  bool step_known = false;

 private:
  void smooth_strip(int index, int top, WorkPlane& smooth);
  void build_levels(const Workers& workers);

  std::array<WorkPlane, 3> planes_;
  std::array<Comparison, 3> details_;
  std::array<SearchPlane, kMaxLevels> pyramid_;
  int guide_ = 0;
  int levels_ = 0;
};

inline constexpr int kMaxRadius = 3;
inline constexpr int kMaxNeighbours = 2 * kMaxRadius;

// Consecutive shots, with the one to be cleaned in the middle. Those missing at the ends are null.
using ShotWindow = std::array<Shot*, 2 * kMaxRadius + 1>;

}  // namespace scanline::cleaning
