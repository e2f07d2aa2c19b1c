// FFmpeg's pixel formats as our elements and the core know them.
#pragma once

#include <gst/video/video.h>

#include "pipelines/scanline/av/av.h"

namespace scanline::command {

bool is_rgb(AVPixelFormat format);
// The planar format of our elements that holds `format` with the least loss, in `depth` bits or
// more.
AVPixelFormat working_format(AVPixelFormat format, int depth = 0);
GstVideoFormat gst_format_of(AVPixelFormat working);
// The planes of a planar picture, borrowed.
Picture view_of(const AVFrame& frame);

}  // namespace scanline::command
