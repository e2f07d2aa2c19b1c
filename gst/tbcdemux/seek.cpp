#include "gst/tbcdemux/seek.h"

#include <algorithm>

namespace scanline::gst {
namespace {

constexpr gint64 kLatestTime = G_MAXINT64 / 4;  // Leaves room to add to a time.

// Every frame is a key frame, so this only moves the segment's edge to a frame's.
void snap_to_frame(GstSegment& segment, const Timeline& timeline, GstSeekFlags flags) {
  const bool after = (flags & GST_SEEK_FLAG_SNAP_NEAREST) == GST_SEEK_FLAG_SNAP_AFTER;
  const bool nearest = (flags & GST_SEEK_FLAG_SNAP_NEAREST) == GST_SEEK_FLAG_SNAP_NEAREST;
  const int64_t frame =
      after ? timeline.frame_from(segment.start)
            : timeline.frame_at(segment.start + (nearest ? timeline.pts(1) / 2 : 0));
  segment.start = segment.time = segment.position =
      std::min(timeline.stream_time(frame), segment.stop);
}

// An offset from the end is added in its own format, since frame times are rounded.
bool resolve(Seek::Edge& edge, GstFormat format, const Timeline& timeline) {
  if (edge.type == GST_SEEK_TYPE_END) {
    const auto end =
        convert(timeline, GST_FORMAT_TIME, static_cast<gint64>(timeline.duration()), format);
    if (!end || *end < 0) return false;
    edge = {GST_SEEK_TYPE_SET, *end + std::clamp<gint64>(edge.time, -*end, 0)};
  }
  const auto time = convert(timeline, format, edge.time, GST_FORMAT_TIME);
  edge.time = time.value_or(-1);
  return time && (edge.type == GST_SEEK_TYPE_NONE || edge.time >= -1);
}

}  // namespace

std::optional<gint64> convert(const Timeline& timeline, GstFormat from, gint64 value,
                              GstFormat to) {
  const auto known = [](GstFormat format) {
    return format == GST_FORMAT_TIME || format == GST_FORMAT_DEFAULT;
  };
  if (!known(from) || !known(to)) return std::nullopt;
  if (value < 0) return value;
  if (from == to) return std::min(value, kLatestTime);
  if (to == GST_FORMAT_DEFAULT)
    return timeline.frame_at(std::min(value, kLatestTime)) - timeline.first;
  return timeline.stream_time(timeline.first + std::min<gint64>(value, INT32_MAX));
}

std::optional<Seek> Seek::parse(GstEvent* event, const Timeline& timeline,
                                const GstSegment& segment) {
  Seek seek;
  GstFormat format = GST_FORMAT_UNDEFINED;
  gst_event_parse_seek(event, &seek.rate, &format, &seek.flags, &seek.start.type, &seek.start.time,
                       &seek.stop.type, &seek.stop.time);
  if ((seek.flags & GST_SEEK_FLAG_INSTANT_RATE_CHANGE) != 0 ||
      !resolve(seek.start, format, timeline) || !resolve(seek.stop, format, timeline)) {
    return std::nullopt;
  }
  const auto after = [](const Edge& edge, guint64 before, guint64 unset) -> guint64 {
    return edge.type == GST_SEEK_TYPE_NONE ? before : edge.time < 0 ? unset : edge.time;
  };
  const guint64 start = std::min(after(seek.start, segment.start, 0), segment.duration);
  if (start > after(seek.stop, segment.stop, GST_CLOCK_TIME_NONE)) return std::nullopt;
  return seek;
}

void Seek::apply(GstSegment& segment, const Timeline& timeline) const {
  gst_segment_do_seek(&segment, rate, GST_FORMAT_TIME, flags, start.type, start.time, stop.type,
                      stop.time, nullptr);
  if (rate > 0 && start.type != GST_SEEK_TYPE_NONE && (flags & GST_SEEK_FLAG_KEY_UNIT) != 0) {
    snap_to_frame(segment, timeline, flags);
  }
}

}  // namespace scanline::gst
