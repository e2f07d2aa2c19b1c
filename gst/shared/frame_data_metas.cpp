#include "gst/shared/frame_data_metas.h"

#include <gst/video/video.h>

namespace scanline::gst {
namespace {

constexpr uint8_t kFirstFieldFlag = 0x80;

void add_captions(GstBuffer* buffer, const FrameData& data, const CompositeFormat& format) {
  // Line 21 counted from line 9, or line 22 from line 5.
  const uint8_t line = format.has_625_lines() ? 17 : 12;
  std::array<uint8_t, 6> triplets{};
  size_t size = 0;
  for (const int parity : {0, 1}) {
    if (!data.captions[parity]) continue;
    triplets[size++] = line | (parity == 0 ? kFirstFieldFlag : 0);
    for (const uint8_t character : *data.captions[parity])
      triplets[size++] = with_odd_parity(character);
  }
  if (size == 0) return;
  gst_buffer_add_video_caption_meta(buffer, GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A, triplets.data(),
                                    size);
}

void add_timecode(GstBuffer* buffer, const Timecode& time, const CompositeFormat& format) {
  const bool drops = time.drop_frame && !format.has_625_lines();
  const int flags =
      GST_VIDEO_TIME_CODE_FLAGS_INTERLACED | (drops ? GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME : 0);
  GstVideoTimeCode code;
  gst_video_time_code_init(&code, format.rate_numerator(), format.rate_denominator(), nullptr,
                           GstVideoTimeCodeFlags(flags), time.hours, time.minutes, time.seconds,
                           time.frames, 1);
  if (gst_video_time_code_is_valid(&code)) gst_buffer_add_video_time_code_meta(buffer, &code);
}

void read_captions(const GstVideoCaptionMeta& meta, FrameData& data) {
  const uint8_t* bytes = meta.data;
  if (meta.caption_type == GST_VIDEO_CAPTION_TYPE_CEA608_RAW && meta.size >= 2) {
    data.captions[0] = make_caption(bytes[0], bytes[1]);
  } else if (meta.caption_type == GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A) {
    for (size_t at = 0; at + 3 <= meta.size; at += 3) {
      const int parity = (bytes[at] & kFirstFieldFlag) != 0 ? 0 : 1;
      data.captions[parity] = make_caption(bytes[at + 1], bytes[at + 2]);
    }
  }
}

}  // namespace

void add_frame_data(GstBuffer* buffer, const FrameData& data, const CompositeFormat& format) {
  add_captions(buffer, data, format);
  if (data.timecode) add_timecode(buffer, *data.timecode, format);
}

FrameData read_frame_data(GstBuffer* buffer) {
  FrameData data;
  gpointer state = nullptr;
  while (GstMeta* meta =
             gst_buffer_iterate_meta_filtered(buffer, &state, GST_VIDEO_CAPTION_META_API_TYPE)) {
    read_captions(*reinterpret_cast<GstVideoCaptionMeta*>(meta), data);
  }
  if (const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(buffer)) {
    const GstVideoTimeCode& code = meta->tc;
    data.timecode = {code.hours, code.minutes, code.seconds, code.frames,
                     (code.config.flags & GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME) != 0};
  }
  return data;
}

}  // namespace scanline::gst
