// FFmpeg's frames as GStreamer's buffers and back, without a copy.
#pragma once

#include "gst/shared/handles.h"
#include "pipelines/scanline/av/formats.h"

namespace scanline::command {

// Starts GStreamer with the elements that are built into the command. May be called again.
void start_gstreamer();

// Both carry the time and the captions. The frame has its samples, but no size or format yet.
gst::BufferPtr buffer_of(FramePtr picture, const GstVideoInfo& info);
FramePtr frame_of(GstBuffer* buffer, GstVideoInfo info);

}  // namespace scanline::command
