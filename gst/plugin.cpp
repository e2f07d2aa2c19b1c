#include <gst/gst.h>

#include <exception>

#include "common/base/cpu.h"
#include "gst/elements.h"
#include "gst/shared/element.h"

#define PACKAGE "gst-scanline"

namespace {

gboolean plugin_init(GstPlugin* plugin) {
  using namespace scanline::gst;
  try {
    GST_DEBUG_CATEGORY_INIT(scanline_debug, "scanline", 0, "The scanline plugin as a whole");
    const std::string target = scanline::choose_cpu();
    GST_INFO("The kernels use %s", target.c_str());
    bool registered = register_capture_typefinder(plugin);
#define SCANLINE_REGISTER(name) registered &= register_##name(plugin);
    SCANLINE_ELEMENTS(SCANLINE_REGISTER)
    return registered ? TRUE : FALSE;
  } catch (const std::exception& error) {
    g_warning("scanline: %s", error.what());
    return FALSE;
  }
}

}  // namespace

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, scanline,
                  "Composite decoding, deinterlacing and peaking after five television patents",
                  plugin_init, SCANLINE_VERSION, "LGPL", PACKAGE, "Unknown package origin")
