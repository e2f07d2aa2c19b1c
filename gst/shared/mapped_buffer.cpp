#include "gst/shared/mapped_buffer.h"

#include <cstring>

#include "common/base/errors.h"
#include "gst/shared/composite_caps.h"

namespace scanline::gst {

MappedBuffer::MappedBuffer(const Stream& stream, GstBuffer* buffer, GstMapFlags access, int field)
    : buffer_(buffer), format_(stream.format) {
  const gsize size = gst_buffer_get_size(buffer);
  const bool own_layout = !stream.composite && gst_buffer_get_video_meta(buffer) != nullptr;
  if (size < stream.video.size && !own_layout) {
    throw DataError("A buffer has " + std::to_string(size) + " bytes where its caps call for " +
                    std::to_string(stream.video.size));
  }
  packed_.field = field;
  if (stream.composite) {
    map_composite(stream, access);
  } else {
    map_picture(stream, access);
  }
}

MappedBuffer::~MappedBuffer() {
  if (format_.model == ColourModel::kComposite) {
    gst_buffer_unmap(buffer_, &bytes_);
  } else {
    gst_video_frame_unmap(&frame_);
  }
}

void MappedBuffer::map_composite(const Stream& stream, GstMapFlags access) {
  if (!gst_buffer_map(buffer_, &bytes_, access)) throw DataError("A buffer cannot be mapped");
  const Picture picture = composite_picture(*stream.composite, bytes_.data);
  for (int p = 0; p < format_.planes; ++p) {
    packed_.components[p] = {picture.data[p], picture.stride[p], 2, format_.height};
  }
}

void MappedBuffer::map_picture(const Stream& stream, GstMapFlags access) {
  if (!gst_video_frame_map(&frame_, &stream.video, buffer_,
                           GstMapFlags(access | int{GST_VIDEO_FRAME_MAP_FLAG_NO_REF}))) {
    throw DataError("A buffer cannot be mapped as the picture that its caps describe");
  }
  const GstVideoFormatInfo* layout = stream.video.finfo;
  packed_.v210 = layout->format == GST_VIDEO_FORMAT_v210;
  packed_.shift = static_cast<int>(layout->shift[0]);
  for (int c = 0; c < format_.planes; ++c) {
    packed_.components[c] = {GST_VIDEO_FRAME_COMP_DATA(&frame_, c),
                             GST_VIDEO_FRAME_COMP_STRIDE(&frame_, c), layout->pixel_stride[c],
                             GST_VIDEO_INFO_COMP_HEIGHT(&stream.video, c)};
  }
  // GStreamer 1.22 puts Cr one byte after Cb in the 16-bit two-plane formats, not one sample.
  if (format_.depth > 8 && layout->poffset[2] == 1) ++packed_.components[2].data;
  // Bytes that belong to no component, as in RGBx, should not keep what the memory last held.
  const bool spare_byte = format_.planes == 3 && layout->pixel_stride[0] == 4;
  if (access == GST_MAP_WRITE && spare_byte) {
    const PackedComponent& first = packed_.components[0];
    std::memset(frame_.data[0], 0xff, first.stride * (first.rows - 1) + 4L * format_.width);
  }
}

Picture MappedBuffer::planes(PictureBuffer& spare) const {
  Picture picture{format_};
  for (int p = 0; p < format_.planes; ++p) {
    const bool own = packed_.is_plane(p, format_);
    if (!own) spare.resize(format_);
    picture.data[p] = own ? packed_.components[p].data : spare.view().data[p];
    picture.stride[p] = own ? packed_.components[p].stride : spare.view().stride[p];
  }
  return picture;
}

}  // namespace scanline::gst
