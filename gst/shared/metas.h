// Carries what rides on a buffer from an input frame to the output made from it.
#pragma once

#include "gst/shared/stream.h"

namespace scanline::gst {

void copy_meta(GstMeta* meta, GstBuffer* from, GstBuffer* to);

// Flags, times and every meta that does not describe the memory.
void copy_everything_but_samples(GstBuffer* from, GstBuffer* to);

// Every meta but captions and timecode. Those that hold coordinates are scaled with the picture.
void copy_frame_metas(GstBuffer* from, const Stream& in, GstBuffer* to, const Stream& out);

// Captions and other ancillary data wait here for the next buffer that leaves, so that none is lost
// with a dropped frame and none repeats with a doubled one.
class CaptionQueue {
 public:
  void take_from(GstBuffer* buffer);
  void give_to(GstBuffer* buffer);
  void clear() { waiting_.reset(); }

 private:
  BufferPtr waiting_;
};

}  // namespace scanline::gst
