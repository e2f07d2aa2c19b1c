// Turns times into frames and back, for the range of a capture that is being played.
// Stream time starts at the range's first frame; timestamps count from the capture's.
#pragma once

#include <gst/gst.h>

#include <cstdint>
#include <optional>

namespace scanline::gst {

struct Timeline {
  // Applications round frame times in their own ways, so this near a frame's start is its start.
  static constexpr GstClockTime kSlack = GST_USECOND;

  GstClockTime pts(int64_t frame) const {
    return gst_util_uint64_scale(frame, GST_SECOND * rate_denominator, rate_numerator);
  }
  GstClockTime stream_time(int64_t frame) const { return pts(frame) - pts(first); }
  GstClockTime duration() const { return end ? stream_time(*end) : GST_CLOCK_TIME_NONE; }

  // The frame that shows at a stream time, and the first to start at or after it.
  int64_t frame_at(GstClockTime time) const { return floor_frame(time + kSlack); }
  int64_t frame_from(GstClockTime time) const {
    return time <= kSlack ? first : floor_frame(time - kSlack) + 1;
  }

  int rate_numerator = 1;
  int rate_denominator = 1;
  int64_t first = 0;
  std::optional<int64_t> end;  // Unknown in a pipe.

 private:
  int64_t floor_frame(GstClockTime time) const {
    return static_cast<int64_t>(
        gst_util_uint64_scale(pts(first) + time, rate_numerator, GST_SECOND * rate_denominator));
  }
};

}  // namespace scanline::gst
