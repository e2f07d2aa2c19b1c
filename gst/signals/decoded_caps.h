#pragma once

#include "common/comb/decoder.h"
#include "gst/shared/handles.h"

namespace scanline::gst {

// The pictures that a composite stream can become, 8-bit Y444 first.
CapsPtr decoded_caps(const CompositeFormat& format, Crop crop);

}  // namespace scanline::gst
