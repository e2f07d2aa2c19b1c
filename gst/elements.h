// One registration function for each element that gst/meson.build lists.
#pragma once

#include <gst/gst.h>

#include "gst/element_list.h"

namespace scanline::gst {

#define SCANLINE_DECLARE(name) bool register_##name(GstPlugin* plugin);
SCANLINE_ELEMENTS(SCANLINE_DECLARE)
#undef SCANLINE_DECLARE
bool register_capture_typefinder(GstPlugin* plugin);

}  // namespace scanline::gst
