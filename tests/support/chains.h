// The one table of filters that the streaming tests run over. A receiver follows its sender.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "tests/support/scenes.h"

namespace scanline::test {

inline constexpr GstClockTime kFrame = 40 * GST_MSECOND;
inline const Scene kScene = pan(1.7, 0.6);

inline std::string small_caps(const std::string& scan = kTopFirst,
                              const std::string& rate = "25/1") {
  return video_caps("I420", 32, 24, scan, rate);
}

struct Chain {
  const char* name;
  const char* launch;
  int frames_ahead = 0;     // Its latency on interlaced input.
  bool field_rate = false;  // Interlaced input gives a frame for each field.
  bool same_format = true;  // Gives out the format and size that it takes.
  bool composite = false;   // Goes through a 625-line raster at 25 frames a second.
  bool draws = true;        // Otherwise a picture with no fault goes on in its own buffer.

  int outputs(int frames) const { return field_rate ? 2 * frames : frames; }
};

inline void PrintTo(const Chain& chain, std::ostream* out) { *out << chain.launch; }

inline const std::vector<Chain> kChains = {
    {"linedouble", "linedouble", 1, true},
    {"linedouble_motion", "linedouble method=motion", 1, true},
    {"linedouble_live", "linedouble lookahead=false", 0, true},
    {"linedouble_five_tap", "linedouble method=five-tap", 0, true},
    {"linedouble_raster", "linedouble output=interlaced", 1, false, false},
    {"stillgroup", "stillgroup", 1},
    {"stillgroup_interpolate", "stillgroup method=interpolate bandwidth=0.05"},
    {"adaptpeak", "adaptpeak"},
    {"motionclean", "motionclean", 3},
    {"motionclean_live", "motionclean lookahead=false radius=2"},
    {"gratingcam", "gratingcam noise=0.02", 0, false, false},
    {"stripes", "gratingcam stripes=0 ! combsep", 0, false, false},
    {"colourdilute", "colourdilute", 0, false, false},
    {"dots", "colourdilute ! colourintensify average-frames=true", 0, false, false},
    {"composite",
     "compositeenc system=pal noise=0.01 ! adaptpeak ! stillgroup method=triangle ! combsep", 1,
     false, false, true},
    {"linedouble_quick", "linedouble method=quick", 1, true},
    {"edgetrim", "edgetrim left=2", 2},
    {.name = "linetbc", .launch = "linetbc", .frames_ahead = 3, .draws = false},
    {.name = "spotclean", .launch = "spotclean", .frames_ahead = 2, .draws = false},
    {.name = "deflicker", .launch = "deflicker", .frames_ahead = 4, .draws = false},
    {"upscale", "upscale width=80 height=56", 0, false, false},
    {"colourfocus", "colourfocus auto-shift=false shift-x=2.5 shift-y=1"},
    {"adaptpeak_learnt", "adaptpeak control=learnt ! colourfocus auto-shift=false shift-x=1"},
};

inline std::vector<Chain> chains_where(bool (*wanted)(const Chain&)) {
  std::vector<Chain> chosen;
  std::copy_if(kChains.begin(), kChains.end(), std::back_inserter(chosen), wanted);
  return chosen;
}

inline std::string chain_name(const testing::TestParamInfo<Chain>& info) { return info.param.name; }

inline std::vector<uint8_t> bytes_of(const BufferPtr& buffer) {
  std::vector<uint8_t> bytes(gst_buffer_get_size(buffer.get()));
  gst_buffer_extract(buffer.get(), 0, bytes.data(), bytes.size());
  return bytes;
}

inline void push_segment(Harness& harness, GstClockTime start, double rate = 1,
                         GstClockTime stop = GST_CLOCK_TIME_NONE) {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  segment.start = segment.time = segment.position = start;
  segment.stop = stop;
  segment.rate = rate;
  gst_harness_push_event(harness.get(), gst_event_new_segment(&segment));
}

inline void flush(Harness& harness) {
  gst_harness_push_event(harness.get(), gst_event_new_flush_start());
  gst_harness_push_event(harness.get(), gst_event_new_flush_stop(TRUE));
  harness.pull_all();
}

}  // namespace scanline::test
