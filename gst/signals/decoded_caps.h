#pragma once

#include "common/signal/comb/decoder.h"
#include "gst/shared/handles.h"

namespace scanline::gst {

// The pictures that a composite stream can become, 8-bit Y444 first, and first with the
// colorimetry that the system has.
CapsPtr decoded_caps(const CompositeFormat& format, Crop crop);

}  // namespace scanline::gst
