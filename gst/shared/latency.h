#pragma once

#include <gst/gst.h>

namespace scanline::gst {

// Adds an element's own latency to upstream's answer. An unlimited maximum stays so.
inline void add_latency(GstQuery* query, GstClockTime own) {
  gboolean live = FALSE;
  GstClockTime min = 0;
  GstClockTime max = 0;
  gst_query_parse_latency(query, &live, &min, &max);
  gst_query_set_latency(query, live, min + own, GST_CLOCK_TIME_IS_VALID(max) ? max + own : max);
}

}  // namespace scanline::gst
