#include "gst/shared/schedule.h"

#include <algorithm>
#include <cmath>

namespace scanline::gst {

void Schedule::outputs(const InputFrame& frame, int fields, Pacing pacing, const Stream& out,
                       const GstSegment& segment, std::vector<Moment>& moments) {
  moments.clear();
  if (pacing == Pacing::kFixedRate) {
    tick(frame, out, segment, moments);
  } else {
    const int count = pacing == Pacing::kPerField ? fields : 1;
    for (int field = 0; field < count; ++field) {
      const GstClockTime start = frame.duration * field / count;
      const GstClockTime end = frame.duration * (field + 1) / count;
      moments.push_back({field, frame.number, false, frame.pts + start, end - start});
    }
  }
  if (segment.rate < 0) std::reverse(moments.begin(), moments.end());
}

void Schedule::keep_rising(std::vector<Moment>& moments) {
  for (Moment& moment : moments) {
    // A guessed duration, or a film's grid, may have put the last output after this one's start.
    if (GST_CLOCK_TIME_IS_VALID(last_pts_) && moment.pts <= last_pts_ &&
        last_pts_ - moment.pts < GST_SECOND) {
      const GstClockTime end = moment.pts + moment.duration;
      moment.pts = last_pts_ + 1;
      moment.duration = std::max(end, moment.pts + 1) - moment.pts;
    }
    last_pts_ = moment.pts;
  }
}

// Tick n is n output frames into the stream. A frame takes the ticks that fall within it, allowing
// a millisecond for containers that round their times.
void Schedule::tick(const InputFrame& frame, const Stream& out, const GstSegment& segment,
                    std::vector<Moment>& moments) {
  const bool timed = segment.format == GST_FORMAT_TIME;
  const GstClockTimeDiff origin = timed ? GST_CLOCK_DIFF(segment.time, segment.start) : 0;
  const auto ticks = [&](GstClockTime time) {
    const auto since = static_cast<double>(GST_CLOCK_DIFF(origin, time) - GST_MSECOND);
    return since / GST_SECOND * out.video.fps_n / out.video.fps_d;
  };
  const double end = ticks(frame.pts + frame.duration);
  auto first = std::max<int64_t>(0, static_cast<int64_t>(std::ceil(ticks(frame.pts))));
  if (segment.rate > 0) {
    // The first frame always leaves, however short; later ones go on where the last stopped.
    if (!next_tick_ && static_cast<double>(first) >= end) {
      first = std::max<int64_t>(0, first - 1);
    } else if (next_tick_ && std::abs(first - *next_tick_) <= 2) {
      first = *next_tick_;
    }
  }
  int64_t n = first;
  for (; static_cast<double>(n) < end; ++n) {
    const GstClockTime start = out.field_time(2 * n);
    const auto pts = std::max<GstClockTimeDiff>(0, origin + static_cast<GstClockTimeDiff>(start));
    moments.push_back({0, n, static_cast<double>(n) + 0.5 >= end, static_cast<GstClockTime>(pts),
                       out.field_time(2 * n + 2) - start});
  }
  next_tick_ = n;
}

void Schedule::restart() {
  last_pts_ = GST_CLOCK_TIME_NONE;
  next_tick_.reset();
}

}  // namespace scanline::gst
