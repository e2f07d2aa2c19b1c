// A capture's captions and timecode as buffer metas, and back.
#pragma once

#include <gst/gst.h>

#include "common/composite/format.h"
#include "common/signal/capture/caption_queue.h"

namespace scanline::gst {

// Captions go as CEA-608 in SMPTE 334-1 triplets, which keep the two fields apart.
void add_frame_data(GstBuffer* buffer, const FrameData& data, const CompositeFormat& format);
// Takes CEA-608 from any kind of caption meta. Pairs that the frame has no room for stay in
// `queue`.
FrameData read_frame_data(GstBuffer* buffer, Line21Queue& queue);

}  // namespace scanline::gst
