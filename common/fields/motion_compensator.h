#pragma once

#include "common/fields/motion_sources.h"

namespace scanline {

// Improves a deinterlaced picture with the lines that its neighbours hold along the motion.
class MotionCompensator {
 public:
  // Rewrites the missing lines of `picture`, but for alpha and any plane of one row.
  void refine(const FieldWindow& fields, const Picture& picture, const Workers& workers);

 private:
  struct Scratch {
    GatedScratch gated;
    MotionSources::Moved moved;
    AlignedVector<uint16_t> estimate;  // One row, of either depth.
  };

  template <class T>
  void refine_plane(const FieldWindow& fields, int plane, const Picture& picture,
                    const Workers& workers);

  MotionSources sources_;
  PerSlot<Scratch> scratch_;
};

}  // namespace scanline
