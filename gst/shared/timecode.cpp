#include "gst/shared/timecode.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace scanline::gst {
namespace {

// The frames that a second of timecode counts: 30 for 29.97.
int nominal_rate(int numerator, int denominator) {
  return std::max(1, (numerator + denominator / 2) / denominator);
}

}  // namespace

void TimecodeCounter::clear() { gst_video_time_code_clear(&last_); }

void TimecodeCounter::carry(GstBuffer* from, GstClockTime start, const Stream& in, GstBuffer* to,
                            const Stream& out) {
  const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(from);
  if (meta == nullptr) return;
  const GstVideoTimeCode& given = meta->tc;
  const bool same_rate = in.video.fps_n == out.video.fps_n && in.video.fps_d == out.video.fps_d;
  if (same_rate && in.video.fps_n != 0 &&
      (to->pts == start || out.alternate() || in.interlaced() == out.interlaced())) {
    GstVideoTimeCodeMeta* copy = gst_buffer_add_video_time_code_meta(to, &given);
    if (copy != nullptr && in.interlaced() && !out.interlaced()) {
      copy->tc.config.flags =
          GstVideoTimeCodeFlags(given.config.flags & ~GST_VIDEO_TIME_CODE_FLAGS_INTERLACED);
      copy->tc.field_count = 0;
    }
    return;
  }
  if (!gst_video_time_code_is_valid(&given) || given.config.fps_n == 0) return;

  // At a variable rate the timecode's own rate is all there is to go by.
  const auto given_n = static_cast<int>(given.config.fps_n);
  const auto given_d = static_cast<int>(given.config.fps_d);
  const bool doubled = in.interlaced() && !out.interlaced();
  const int numerator = out.video.fps_n != 0 ? out.video.fps_n : given_n * (doubled ? 2 : 1);
  const int denominator = out.video.fps_n != 0 ? out.video.fps_d : given_d;
  const int rate = nominal_rate(numerator, denominator);
  const int given_rate = nominal_rate(given_n, given_d);
  const auto frames_since = [&](GstClockTime time) {
    return std::llround(static_cast<double>(GST_CLOCK_DIFF(time, to->pts)) / GST_SECOND *
                        numerator / denominator);
  };
  // GStreamer has timecode for no other fractional rate, so 47.952 is labelled 48.
  const bool fractional = denominator == 1001 && (rate == 24 || rate == 30 || rate == 60);
  const bool drops =
      (given.config.flags & GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME) != 0 && fractional && rate != 24;
  const GstClockTimeDiff lead =
      GST_CLOCK_DIFF(start, gst_video_time_code_nsec_since_daily_jam(&given));
  const bool runs_on = gst_video_time_code_is_valid(&last_) && to->pts > last_pts_ &&
                       nominal_rate(last_.config.fps_n, last_.config.fps_d) == rate &&
                       std::abs(lead - lead_) < GST_SECOND / given_rate * 3 / 4;
  lead_ = lead;

  if (runs_on && rate % given_rate != 0) {
    // The two counts do not meet at every frame, as with film from 3:2, so ours goes on evenly.
    gst_video_time_code_add_frames(&last_, frames_since(last_pts_));
  } else {
    GstVideoTimeCode code;
    gst_video_time_code_init(
        &code, fractional ? numerator : rate, fractional ? denominator : 1,
        given.config.latest_daily_jam,
        drops ? GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME : GST_VIDEO_TIME_CODE_FLAGS_NONE, given.hours,
        given.minutes, given.seconds, given.frames * rate / given_rate, 0);
    if (gst_video_time_code_is_valid(&code)) {
      gst_video_time_code_add_frames(&code, std::max(0LL, frames_since(start)));
      // A repeated field has already used the number that the next frame would start with.
      if (gst_video_time_code_is_valid(&last_) && gst_video_time_code_compare(&code, &last_) == 0) {
        gst_video_time_code_increment_frame(&code);
      }
    }
    clear();
    last_ = code;
  }
  last_pts_ = to->pts;
  if (gst_video_time_code_is_valid(&last_)) gst_buffer_add_video_time_code_meta(to, &last_);
}

}  // namespace scanline::gst
