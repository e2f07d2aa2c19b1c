#include "gst/shared/duration_judge.h"

#include <algorithm>

namespace scanline::gst {
namespace {

// No television sends more fields a second than this, so such caps count fields as frames.
constexpr int kMaxFieldRate = 90;

bool known(GstClockTime time) { return GST_CLOCK_TIME_IS_VALID(time); }
GstClockTime distance(GstClockTime a, GstClockTime b) { return std::max(a, b) - std::min(a, b); }

}  // namespace

bool about_equal(GstClockTime a, GstClockTime b) {
  return known(a) && known(b) && distance(a, b) <= std::max(a, b) / 12;
}

GstClockTime DurationJudge::settle(const InputFrame& frame, const InputFrame* later,
                                   const Stream& stream, GstClockTime fallback) {
  const GstClockTime stated = frame.duration;
  const GstClockTime by_rate = stream.field_time(frame.fields);
  const auto whole = [&](GstClockTime field) {
    return known(field) ? field * frame.fields : field;
  };
  const GstClockTime step =
      known(pts_) && frame.pts != pts_ ? distance(frame.pts, pts_) / fields_ : GST_CLOCK_TIME_NONE;
  const GstClockTime last = whole(step);
  const GstClockTime next =
      later != nullptr && later->pts > frame.pts ? later->pts - frame.pts : GST_CLOCK_TIME_NONE;
  const bool rate_counts_fields = frame.interlaced && stream.field_time(kMaxFieldRate) < GST_SECOND;
  const auto borne_out = [&](GstClockTime span, GstClockTime step_before) {
    return about_equal(span, by_rate) || about_equal(span, step_before) ||
           (rate_counts_fields && about_equal(span, 2 * by_rate));
  };

  const GstClockTime duration = [&] {
    if (!known(stated)) return known(next) ? next : fallback;
    if (about_equal(next, stated)) return stated;
    // A lost frame would make the step twice as long.
    if (known(next) && (borne_out(next, last) || next < stated + stated * 2 / 3)) return next;
    if (about_equal(step, stated_)) return stated;  // The last buffer told the truth.
    if (about_equal(last, by_rate)) return by_rate;
    if (borne_out(last, whole(step_))) return last;
    if (about_equal(stated, whole(stated_)) && !about_equal(stated_, settled_)) {
      return whole(settled_);
    }
    return known(by_rate) && about_equal(2 * stated, by_rate) && !known(pts_) ? by_rate : stated;
  }();

  pts_ = frame.pts;
  fields_ = frame.fields;
  step_ = step;
  stated_ = known(stated) ? stated / fields_ : stated;
  settled_ = duration / fields_;
  return duration;
}

}  // namespace scanline::gst
