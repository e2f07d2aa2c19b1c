#pragma once

#include "common/picture/packing.h"
#include "gst/shared/stream.h"

namespace scanline::gst {

// A buffer's samples, mapped for as long as this lives. The buffer must live that long too.
class MappedBuffer {
 public:
  // `field` is the parity that a buffer of one field holds. Throws DataError.
  MappedBuffer(const Stream& stream, GstBuffer* buffer, GstMapFlags access, int field = -1);
  ~MappedBuffer();
  MappedBuffer(const MappedBuffer&) = delete;
  MappedBuffer& operator=(const MappedBuffer&) = delete;

  const PackedPicture& packed() const { return packed_; }

  // Planes for the core: the buffer's own where they will do, and `spare`'s for the rest.
  Picture planes(PictureBuffer& spare) const;

 private:
  void map_composite(const Stream& stream, GstMapFlags access);
  void map_picture(const Stream& stream, GstMapFlags access);

  GstBuffer* buffer_;
  PictureFormat format_;
  GstVideoFrame frame_{};
  GstMapInfo bytes_{};
  PackedPicture packed_;
};

}  // namespace scanline::gst
