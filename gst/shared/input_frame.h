#pragma once

#include <array>
#include <optional>
#include <vector>

#include "common/picture/frame.h"
#include "gst/shared/buffer_source.h"
#include "gst/shared/mapped_buffer.h"

namespace scanline::gst {

// One frame that has arrived: a buffer, or a buffer for each field. Reused from frame to frame.
class InputFrame {
 public:
  // Takes the frame's first buffer, or its second field.
  void add(BufferPtr buffer);
  void clear();

  int buffer_count() const { return buffers_[1] ? 2 : buffers_[0] ? 1 : 0; }
  GstBuffer* buffer(int index) const { return buffers_[index].get(); }
  // Puts two fields that came in reverse play into the order of time.
  void swap_buffers() { std::swap(buffers_[0], buffers_[1]); }

  // The samples as planes. Maps, unpacks and weaves on first use.
  const Picture& picture(const Stream& stream, const Workers& workers);

  // Swaps any buffer that upstream may be waiting to have back for a copy from `copies`.
  void release_scarce_buffers(const Stream& stream, BufferSource& copies);

  bool interlaced = false;
  bool top_first = true;
  bool order_stated = false;  // By the caps or the flags; if not, top_first is a guess.
  int fields = 2;
  int64_t number = 0;
  uint64_t serial = 0;
  GstClockTime pts = GST_CLOCK_TIME_NONE;
  GstClockTime duration = GST_CLOCK_TIME_NONE;
  std::vector<EventPtr> later_events;  // Serialised events that came after it.

 private:
  std::array<BufferPtr, 2> buffers_;
  std::optional<MappedBuffer> mapping_;
  std::optional<Picture> picture_;
  PictureBuffer spare_;
  bool checked_ = false;
};

// Which rows a buffer of one field holds: 0 for the top field.
inline int field_parity(GstBuffer* buffer) {
  return GST_BUFFER_FLAG_IS_SET(buffer, GST_VIDEO_BUFFER_FLAG_TFF) ? 0 : 1;
}

}  // namespace scanline::gst
