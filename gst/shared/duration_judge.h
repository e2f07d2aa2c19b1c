#pragma once

#include "gst/shared/input_frame.h"

namespace scanline::gst {

// Whether two spans of time are the same, but for a container's rounding and a clock's jitter.
bool about_equal(GstClockTime a, GstClockTime b);

// Decides how long each frame lasts. The buffer's duration and the caps' rate can both be wrong:
// decoders of field-coded H.264 give a field's duration for a frame's. The steps between times are
// the third witness, but a step may be a gap.
class DurationJudge {
 public:
  // Frames come in the order of play. `later` is the next in time if it has come, and `fallback`
  // serves if nothing else does.
  GstClockTime settle(const InputFrame& frame, const InputFrame* later, const Stream& stream,
                      GstClockTime fallback);
  void restart() { *this = {}; }

 private:
  // Of the frame before; each but the first is for one field.
  GstClockTime pts_ = GST_CLOCK_TIME_NONE;
  GstClockTime stated_ = GST_CLOCK_TIME_NONE;
  GstClockTime settled_ = GST_CLOCK_TIME_NONE;
  GstClockTime step_ = GST_CLOCK_TIME_NONE;  // The step that led to it.
  int fields_ = 2;
};

}  // namespace scanline::gst
