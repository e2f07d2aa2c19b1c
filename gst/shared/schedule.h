#pragma once

#include "gst/shared/input_frame.h"
#include "gst/shared/plan.h"

namespace scanline::gst {

// Works out when each output of a frame is shown.
class Schedule {
 public:
  // Fills `moments` in the order of leaving. `frame` must have a duration, and shows `fields`.
  void outputs(const InputFrame& frame, int fields, Pacing pacing, const Stream& out,
               const GstSegment& segment, std::vector<Moment>& moments);
  // In forward play, sees the outputs that do leave, and moves each to after the one before.
  void keep_rising(std::vector<Moment>& moments);
  // After a break, times need not follow on from those before.
  void restart();

 private:
  void tick(const InputFrame& frame, const Stream& out, const GstSegment& segment,
            std::vector<Moment>& moments);

  GstClockTime last_pts_ = GST_CLOCK_TIME_NONE;
  std::optional<int64_t> next_tick_;
};

}  // namespace scanline::gst
