// Makes the whole picture at one field's instant: its own lines as they are, and the missing ones
// from five fields through gated taps.
#pragma once

#include <utility>

#include "common/restore/fields/field_window.h"
#include "common/restore/fields/missing_lines.h"
#include "common/restore/fields/motion_compensator.h"

namespace scanline {

struct DeinterlaceParams {
  bool motion = false;  // Also follow the motion.
  bool quick = false;   // Use the small model.
  // Samples that change by no more than this, in 8-bit codes, are taken from the next field.
  int still_tolerance = 0;
};

class Deinterlacer {
 public:
  void process(const FieldWindow& fields, const DeinterlaceParams& params, const Picture& out,
               const Workers& workers);

  // The flow to the fields either side of the last one, if it was followed to the next. Given once.
  const Flow* take_flow() {
    return std::exchange(followed_, false) ? &compensator_.flow() : nullptr;
  }

 private:
  PerSlot<MissingLinesScratch> scratch_;
  MotionCompensator compensator_;
  bool followed_ = false;
};

}  // namespace scanline
