// Seeks and positions, in time or in frames.
#pragma once

#include <optional>

#include "gst/tbcdemux/timeline.h"

namespace scanline::gst {

// Between stream time and frames of the stream. -1 stays as it is.
std::optional<gint64> convert(const Timeline& timeline, GstFormat from, gint64 value, GstFormat to);

// A seek that is known to be possible, with its edges in stream time.
struct Seek {
  struct Edge {
    GstSeekType type = GST_SEEK_TYPE_NONE;  // Never GST_SEEK_TYPE_END.
    gint64 time = -1;
  };

  // Nothing for a seek that must be refused.
  static std::optional<Seek> parse(GstEvent* event, const Timeline& timeline,
                                   const GstSegment& segment);
  void apply(GstSegment& segment, const Timeline& timeline) const;

  gdouble rate = 1;
  GstSeekFlags flags{};
  Edge start;
  Edge stop;
};

}  // namespace scanline::gst
