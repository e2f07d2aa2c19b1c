#include "pipelines/scanline/av/buffers.h"

#include <algorithm>
#include <array>

#include "common/base/cpu.h"

extern "C" {
GST_PLUGIN_STATIC_DECLARE(scanline);
}

namespace scanline::command {

void start_gstreamer() {
  [[maybe_unused]] static const bool kStarted = [] {
    // The command needs no other plugin, so it need not wait while they are all looked through.
    g_setenv("GST_REGISTRY_DISABLE", "yes", TRUE);
    gst_init(nullptr, nullptr);
    choose_cpu();  // Here a bad SCANLINE_CPU is an error of ours, not a plugin that fails.
    GST_PLUGIN_STATIC_REGISTER(scanline);
    return true;
  }();
}

gst::BufferPtr buffer_of(FramePtr picture, const GstVideoInfo& info) {
  gst::BufferPtr buffer(gst_buffer_new());
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{};
  const int planes = av_pix_fmt_count_planes(format_of(*picture));
  for (int p = 0; p < planes; ++p) {
    const gsize size = gsize(picture->linesize[p]) * GST_VIDEO_INFO_COMP_HEIGHT(&info, p);
    offsets[p] = gst_buffer_get_size(buffer.get());
    gst_buffer_append_memory(
        buffer.get(), gst_memory_new_wrapped(GST_MEMORY_FLAG_READONLY, picture->data[p], size, 0,
                                             size, share(*picture).release(), [](gpointer frame) {
                                               const FramePtr owned(static_cast<AVFrame*>(frame));
                                             }));
  }
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE,
                                 GST_VIDEO_INFO_FORMAT(&info), picture->width, picture->height,
                                 planes, offsets.data(), picture->linesize);
  buffer->pts = std::max<Time>(picture->pts, 0);
  buffer->duration = frames_time(fields_of(*picture), {info.fps_n, info.fps_d}) / 2;
  const Scan order = order_of(*picture);
  if (order != Scan::kProgressive)
    GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_INTERLACED);
  if (order == Scan::kTopFirst) GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_TFF);
  if (fields_of(*picture) == 3) GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_RFF);
  if (const std::span captions = captions_of(*picture); !captions.empty()) {
    gst_buffer_add_video_caption_meta(buffer.get(), GST_VIDEO_CAPTION_TYPE_CEA708_RAW,
                                      captions.data(), captions.size());
  }
  return buffer;
}

FramePtr frame_of(GstBuffer* buffer, GstVideoInfo info) {
  auto mapped = std::make_unique<GstVideoFrame>();
  if (!gst_video_frame_map(mapped.get(), &info, buffer, GST_MAP_READ))
    throw DataError("cannot map a picture");
  FramePtr frame = new_frame();
  for (guint p = 0; p < GST_VIDEO_INFO_N_PLANES(&info); ++p) {
    frame->data[p] = static_cast<uint8_t*>(mapped->data[p]);
    frame->linesize[p] = mapped->info.stride[p];
  }
  const auto release = [](void* owner, uint8_t*) {
    const std::unique_ptr<GstVideoFrame> owned(static_cast<GstVideoFrame*>(owner));
    gst_video_frame_unmap(owned.get());
  };
  frame->buf[0] = av_buffer_create(frame->data[0], info.size, release, mapped.release(),
                                   AV_BUFFER_FLAG_READONLY);
  if (frame->buf[0] == nullptr) throw std::bad_alloc();
  frame->pts = static_cast<Time>(buffer->pts);

  std::vector<uint8_t> captions;
  gpointer state = nullptr;
  while (GstMeta* meta =
             gst_buffer_iterate_meta_filtered(buffer, &state, GST_VIDEO_CAPTION_META_API_TYPE)) {
    const auto* caption = reinterpret_cast<GstVideoCaptionMeta*>(meta);
    captions.insert(captions.end(), caption->data, caption->data + caption->size);
  }
  set_captions(*frame, captions);
  return frame;
}

}  // namespace scanline::command
