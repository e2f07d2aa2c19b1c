// A frame or a field, made ready once for all the searches and warps that it will be in.
#pragma once

#include <array>

#include "common/motion/motion_field.h"
#include "common/picture/picture.h"

namespace scanline::motion {

enum class Rows { kEven, kOdd, kAll };

// Those rows of a plane, as bytes.
Plane<uint8_t> rows_of(const Picture& picture, int plane, Rows rows);

class Reference {
 public:
  static constexpr int kMaxLevels = 5;

  // Takes the colour planes. `scratch` grows to fit.
  void read(const Picture& picture, Rows rows, const Workers& workers, PerSlot<WorkPlane>& scratch);
  // Also calls smoothed(plane, top, strip) with each strip of each, after smooth_row().
  using StripVisitor = FunctionRef<void(int, int, const WorkPlane&)>;
  void read(const Picture& picture, Rows rows, const Workers& workers, PerSlot<WorkPlane>& scratch,
            StripVisitor smoothed);

  const WorkPlane& plane(int index) const { return planes_[index]; }

  // The plane in which motion is sought: luma, or green.
  int guide() const { return guide_; }
  // That plane smoothed, and then halved again and again.
  int levels() const { return levels_; }
  const SearchPlane& level(int index) const { return pyramid_[index]; }

  uint64_t serial = 0;  // New with each read().
  // The motion to the next picture, once a Tracker has found it, and that picture's serial.
  MotionField step;
  uint64_t step_to = 0;

 private:
  void read_planes(const Picture& picture, Rows rows, const Workers& workers,
                   PerSlot<WorkPlane>& scratch, const StripVisitor* smoothed);
  void smooth_strip(int index, int top, WorkPlane& smooth);
  void build_levels(const Workers& workers);

  std::array<WorkPlane, 3> planes_;
  std::array<SearchPlane, kMaxLevels> pyramid_;
  int guide_ = 0;
  int levels_ = 0;
};

}  // namespace scanline::motion
