#pragma once

#include "common/restore/fields/motion_sources.h"

namespace scanline {

// Improves a deinterlaced picture with the lines that its neighbours hold along the motion.
class MotionCompensator {
 public:
  // Rewrites the missing lines of `picture`, but for alpha and any plane of one row.
  void refine(const FieldWindow& fields, const Picture& picture, const Workers& workers);
  const Flow& flow() const { return sources_.flow(); }

 private:
  struct Scratch {
    GatedScratch gated;
    MotionSources::Moved moved;
    AlignedVector<uint16_t> estimate;  // One row, of either depth.
  };

  // Missing lines of one plane.
  struct Band {
    int plane;
    int begin;
    int end;
    uint64_t pass;
  };

  void plan_bands(const FieldWindow& fields, int planes, int parts);
  template <class T>
  void refine_band(const FieldWindow& fields, const Picture& picture, const Band& rows,
                   Scratch& scratch) const;

  MotionSources sources_;
  std::vector<Band> bands_;
  PerSlot<Scratch> scratch_;
};

}  // namespace scanline
