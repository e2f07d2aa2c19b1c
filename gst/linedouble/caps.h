// How linedouble's output caps follow from its input's.
#pragma once

#include "gst/linedouble/settings.h"

namespace scanline::gst::linedouble {

// Output frames for each input frame.
struct Ratio {
  int up = 1;
  int down = 1;
  bool operator==(const Ratio&) const = default;
};
inline constexpr Ratio kFrameRate = {1, 1};
inline constexpr Ratio kFieldRate = {2, 1};
inline constexpr Ratio kPulldownRate = {4, 5};

// What the pad opposite `from` could carry.
CapsPtr other_side_caps(const Settings& settings, GstPadDirection from, GstCaps* caps);

CapsPtr output_caps(const Settings& settings, const Stream& in, Ratio rate);

}  // namespace scanline::gst::linedouble
