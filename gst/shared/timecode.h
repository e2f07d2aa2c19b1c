#pragma once

#include "gst/shared/stream.h"

namespace scanline::gst {

// Renumbers timecode for the output's frame rate.
class TimecodeCounter {
 public:
  ~TimecodeCounter() { clear(); }
  void clear();

  // `from` belongs to the frame that starts at `start`. `to` has its time already.
  void carry(GstBuffer* from, GstClockTime start, const Stream& in, GstBuffer* to,
             const Stream& out);

 private:
  GstVideoTimeCode last_{};
  GstClockTime last_pts_ = GST_CLOCK_TIME_NONE;
  // The input's own timecode, less its time. It holds steady until the timecode jumps.
  GstClockTimeDiff lead_ = 0;
};

}  // namespace scanline::gst
