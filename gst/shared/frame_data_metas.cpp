#include "gst/shared/frame_data_metas.h"

#include <gst/video/video.h>

#include <algorithm>
#include <span>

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

Caption pair_at(const uint8_t* bytes) {
  return make_caption(bytes[0], bytes[1]).value_or(Caption{});
}

// The triplets of CEA-708's cc_data. Of the valid ones, types 0 and 1 are the two fields of 608.
void read_cc_data(std::span<const uint8_t> bytes, Line21Queue& queue) {
  constexpr uint8_t kValid = 4;
  for (; bytes.size() >= 3; bytes = bytes.subspan(3)) {
    const int type = bytes[0] & 3;
    if ((bytes[0] & kValid) != 0 && type < 2) queue.add(type, pair_at(&bytes[1]));
  }
}

// SMPTE 334-2: a header, perhaps a timecode section, and then cc_data with its count.
std::span<const uint8_t> cc_data_of_packet(std::span<const uint8_t> packet) {
  constexpr uint8_t kTimecodeSection = 0x71;
  constexpr uint8_t kDataSection = 0x72;
  size_t at = 7;
  if (at < packet.size() && packet[at] == kTimecodeSection) at += 5;
  if (at + 2 > packet.size() || packet[at] != kDataSection) return {};
  return packet.subspan(at + 2,
                        std::min<size_t>(3 * (packet[at + 1] & 31), packet.size() - at - 2));
}

void read_captions(const GstVideoCaptionMeta& meta, Line21Queue& queue) {
  const std::span<const uint8_t> bytes(meta.data, meta.size);
  switch (meta.caption_type) {
    case GST_VIDEO_CAPTION_TYPE_CEA608_RAW:
      for (size_t at = 0; at + 2 <= bytes.size(); at += 2) queue.add(0, pair_at(&bytes[at]));
      break;
    case GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A:
      for (size_t at = 0; at + 3 <= bytes.size(); at += 3) {
        queue.add((bytes[at] & kFirstFieldFlag) != 0 ? 0 : 1, pair_at(&bytes[at + 1]));
      }
      break;
    case GST_VIDEO_CAPTION_TYPE_CEA708_RAW:
      return read_cc_data(bytes, queue);
    case GST_VIDEO_CAPTION_TYPE_CEA708_CDP:
      return read_cc_data(cc_data_of_packet(bytes), queue);
    default:
      break;
  }
}

}  // namespace

void add_frame_data(GstBuffer* buffer, const FrameData& data, const CompositeFormat& format) {
  add_captions(buffer, data, format);
  if (data.timecode) add_timecode(buffer, *data.timecode, format);
}

FrameData read_frame_data(GstBuffer* buffer, Line21Queue& queue) {
  gpointer state = nullptr;
  while (GstMeta* meta =
             gst_buffer_iterate_meta_filtered(buffer, &state, GST_VIDEO_CAPTION_META_API_TYPE)) {
    read_captions(*reinterpret_cast<GstVideoCaptionMeta*>(meta), queue);
  }
  FrameData data{queue.take()};
  if (const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(buffer)) {
    const GstVideoTimeCode& code = meta->tc;
    data.timecode = {code.hours, code.minutes, code.seconds, code.frames,
                     (code.config.flags & GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME) != 0};
  }
  return data;
}

}  // namespace scanline::gst
