// One registration function for each element's file.
#pragma once

#include <gst/gst.h>

namespace scanline::gst {

bool register_compositeenc(GstPlugin* plugin);
bool register_linedouble(GstPlugin* plugin);

}  // namespace scanline::gst
