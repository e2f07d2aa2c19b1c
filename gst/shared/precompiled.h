// Parsed once for the plugin, and once for the command.

#include <gst/gst.h>
#include <gst/video/video.h>

#include "common/base/precompiled.h"
