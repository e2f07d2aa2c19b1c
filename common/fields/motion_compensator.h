#pragma once

#include "common/fields/motion_sources.h"
#include "common/gated/gated_filter.h"

namespace scanline {

// Improves a deinterlaced picture with the lines that its neighbours hold along the motion.
class MotionCompensator {
 public:
  // Rewrites the missing lines of one plane of `picture`, which is two rows high or more.
  void refine(const FieldWindow& fields, int plane, const Picture& picture, const Workers& workers);

 private:
  struct Scratch {
    GatedScratch gated;
    PlaneBuffer<float> rows;
    AlignedVector<uint16_t> estimate;  // One row, of either depth.
  };

  MotionSources sources_;
  PerSlot<Scratch> scratch_;
};

}  // namespace scanline
