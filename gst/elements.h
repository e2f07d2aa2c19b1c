// One registration function for each element's file.
#pragma once

#include <gst/gst.h>

namespace scanline::gst {

bool register_adaptpeak(GstPlugin* plugin);
bool register_colourdilute(GstPlugin* plugin);
bool register_colourintensify(GstPlugin* plugin);
bool register_combsep(GstPlugin* plugin);
bool register_compositeenc(GstPlugin* plugin);
bool register_gratingcam(GstPlugin* plugin);
bool register_linedouble(GstPlugin* plugin);
bool register_motionclean(GstPlugin* plugin);
bool register_stillgroup(GstPlugin* plugin);
bool register_tbcdemux(GstPlugin* plugin);
bool register_capture_typefinder(GstPlugin* plugin);
bool register_tbcsink(GstPlugin* plugin);

}  // namespace scanline::gst
