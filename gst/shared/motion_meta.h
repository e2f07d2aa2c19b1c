// Motion that one element found, for a later one to refine.
#pragma once

#include <gst/gst.h>

#include <memory>

#include "common/motion/reference.h"

namespace scanline::gst {

// The two pictures that vectors join.
struct MotionEnds {
  int width = 0;
  int height = 0;
  motion::Rows rows = motion::Rows::kAll;
  GstClockTime from = GST_CLOCK_TIME_NONE;
  GstClockTime to = GST_CLOCK_TIME_NONE;
};

// Replaces any that the buffer has.
void set_motion(GstBuffer* buffer, const MotionEnds& ends,
                std::shared_ptr<const motion::MotionField> vectors);

// Null unless the buffer has vectors for those very pictures. An element between may have scaled,
// dropped or retimed them, and copied the meta unchanged.
const motion::MotionField* find_motion(GstBuffer* buffer, const MotionEnds& ends);

}  // namespace scanline::gst
