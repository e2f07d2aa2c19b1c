// How linedouble's output caps follow from its input's.
#pragma once

#include "common/scan/film_rate.h"
#include "gst/linedouble/settings.h"

namespace scanline::gst::linedouble {

// What the pad opposite `from` could carry.
CapsPtr other_side_caps(const Settings& settings, GstPadDirection from, GstCaps* caps);

CapsPtr output_caps(const Settings& settings, const Stream& in, RateRatio rate);

}  // namespace scanline::gst::linedouble
