#include "gst/shared/metas.h"

#include <string_view>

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

// Data that must leave once. GstAncillaryMeta goes by name, as it is newer than GStreamer 1.22.
bool is_ancillary(const GstMeta* meta) {
  return meta->info->api == GST_VIDEO_CAPTION_META_API_TYPE ||
         std::string_view(g_type_name(meta->info->api)) == "GstAncillaryMetaAPI";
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
    if (is_ancillary(meta) || meta->info->api == GST_VIDEO_TIME_CODE_META_API_TYPE) return;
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
  for_movable_metas(buffer, [&](GstMeta* meta) {
    if (!is_ancillary(meta)) return;
    if (!waiting_) waiting_.reset(gst_buffer_new());
    copy_meta(meta, buffer, waiting_.get());
  });
}

void CaptionQueue::give_to(GstBuffer* buffer) {
  if (!waiting_) return;
  for_movable_metas(waiting_.get(),
                    [&](GstMeta* meta) { copy_meta(meta, waiting_.get(), buffer); });
  clear();
}

}  // namespace scanline::gst
