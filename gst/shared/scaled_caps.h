#pragma once

#include <gst/gst.h>

namespace scanline::gst {

// Multiplies a field of caps by up / down: an integer or a fraction, or a range or a list of them.
// Values with no image are left out, and if none has one the field is left open.
void scale_field(GstStructure* fields, const char* name, int up, int down);

}  // namespace scanline::gst
