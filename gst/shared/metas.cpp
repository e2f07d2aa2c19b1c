#include "gst/shared/metas.h"

#include <algorithm>
#include <cmath>

namespace scanline::gst {
namespace {

bool has_tag(const GstMeta* meta, const char* tag) {
  return gst_meta_api_type_has_tag(meta->info->api, g_quark_from_static_string(tag)) != FALSE;
}

// Calls visit(meta) for each meta that can move to a buffer with other memory.
template <class Visit>
void for_movable_metas(GstBuffer* buffer, const Visit& visit) {
  gpointer state = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta(buffer, &state)) {
    if (meta->info->transform_func != nullptr && !has_tag(meta, GST_META_TAG_MEMORY_STR) &&
        meta->info->api != GST_VIDEO_META_API_TYPE &&
        meta->info->api != GST_PARENT_BUFFER_META_API_TYPE) {
      visit(meta);
    }
  }
}

void copy_captions(GstBuffer* from, GstBuffer* to) {
  for_movable_metas(from, [&](GstMeta* meta) {
    if (meta->info->api == GST_VIDEO_CAPTION_META_API_TYPE) copy_meta(meta, from, to);
  });
}

// The frames that a second of timecode counts: 30 for 29.97.
int nominal_rate(int numerator, int denominator) {
  return (numerator + denominator / 2) / denominator;
}

}  // namespace

void copy_meta(GstMeta* meta, GstBuffer* from, GstBuffer* to) {
  GstMetaTransformCopy whole = {FALSE, 0, static_cast<gsize>(-1)};
  meta->info->transform_func(to, meta, from, g_quark_from_static_string("gst-copy"), &whole);
}

void copy_everything_but_samples(GstBuffer* from, GstBuffer* to) {
  gst_buffer_copy_into(
      to, from, GstBufferCopyFlags(GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS), 0, -1);
  for_movable_metas(from, [&](GstMeta* meta) { copy_meta(meta, from, to); });
}

void copy_frame_metas(GstBuffer* from, const Stream& in, GstBuffer* to, const Stream& out) {
  const bool resized = in.format.width != out.format.width || in.format.height != out.format.height;
  for_movable_metas(from, [&](GstMeta* meta) {
    const GType api = meta->info->api;
    if (api == GST_VIDEO_CAPTION_META_API_TYPE || api == GST_VIDEO_TIME_CODE_META_API_TYPE) return;
    if (!resized || !has_tag(meta, GST_META_TAG_VIDEO_SIZE_STR)) {
      copy_meta(meta, from, to);
    } else if (!in.composite && !out.composite) {
      GstVideoMetaTransform sizes = {const_cast<GstVideoInfo*>(&in.video),
                                     const_cast<GstVideoInfo*>(&out.video)};
      meta->info->transform_func(to, meta, from, gst_video_meta_transform_scale_get_quark(),
                                 &sizes);
    }
  });
}

void CaptionQueue::take_from(GstBuffer* buffer) {
  if (gst_buffer_get_video_caption_meta(buffer) == nullptr) return;
  if (!waiting_) waiting_.reset(gst_buffer_new());
  copy_captions(buffer, waiting_.get());
}

void CaptionQueue::give_to(GstBuffer* buffer) {
  if (waiting_) copy_captions(waiting_.get(), buffer);
  clear();
}

void TimecodeCounter::clear() { gst_video_time_code_clear(&last_); }

void TimecodeCounter::carry(GstBuffer* from, const Stream& in, GstClockTime offset, GstBuffer* to,
                            const Stream& out) {
  const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(from);
  if (meta == nullptr) return;
  const GstVideoTimeCode& given = meta->tc;
  const bool same_rate = in.video.fps_n == out.video.fps_n && in.video.fps_d == out.video.fps_d;
  if (same_rate && (offset == 0 || out.alternate()) && in.video.fps_n != 0) {
    gst_buffer_add_video_time_code_meta(to, &given);
    return;
  }
  if (!gst_video_time_code_is_valid(&given) || given.config.fps_n == 0) return;

  // At a variable rate the timecode's own rate is all there is to go by.
  int numerator = out.video.fps_n;
  int denominator = out.video.fps_d;
  if (numerator == 0) {
    const bool doubled = in.interlaced() && !out.interlaced();
    numerator = static_cast<int>(given.config.fps_n) * (doubled ? 2 : 1);
    denominator = static_cast<int>(given.config.fps_d);
  }
  const int rate = nominal_rate(numerator, denominator);
  const int given_rate =
      nominal_rate(static_cast<int>(given.config.fps_n), static_cast<int>(given.config.fps_d));
  const bool drops = (given.config.flags & GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME) != 0 &&
                     denominator == 1001 && (rate == 30 || rate == 60);
  GstVideoTimeCode code;
  gst_video_time_code_init(
      &code, numerator, denominator, given.config.latest_daily_jam,
      drops ? GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME : GST_VIDEO_TIME_CODE_FLAGS_NONE, given.hours,
      given.minutes, given.seconds, given.frames * rate / std::max(given_rate, 1), 0);
  if (gst_video_time_code_is_valid(&code)) {
    gst_video_time_code_add_frames(
        &code, std::llround(static_cast<double>(offset) / GST_SECOND * numerator / denominator));
    // A repeated field has already used the number that the next frame would start with.
    if (gst_video_time_code_is_valid(&last_) && gst_video_time_code_compare(&code, &last_) == 0) {
      gst_video_time_code_increment_frame(&code);
    }
    gst_buffer_add_video_time_code_meta(to, &code);
  }
  clear();
  last_ = code;
}

}  // namespace scanline::gst
