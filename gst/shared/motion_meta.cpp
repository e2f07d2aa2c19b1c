#include "gst/shared/motion_meta.h"

#include <gst/video/video.h>

#include <cstdlib>

namespace scanline::gst {
namespace {

struct Motion {
  MotionEnds ends;
  std::shared_ptr<const motion::MotionField> vectors;
};

struct MotionMeta {
  GstMeta meta;
  Motion motion;
};

Motion& motion_of(GstMeta* meta) { return reinterpret_cast<MotionMeta*>(meta)->motion; }

const GstMetaInfo* meta_info() {
  static const GstMetaInfo* const kInfo = [] {
    // The command has the elements built in, and may load the plugin too.
    if (const GstMetaInfo* known = gst_meta_get_info("GstScanlineMotionMeta")) return known;
    const char* tags[] = {GST_META_TAG_VIDEO_STR, GST_META_TAG_VIDEO_SIZE_STR,
                          GST_META_TAG_VIDEO_ORIENTATION_STR, nullptr};
    return gst_meta_register(
        gst_meta_api_type_register("GstScanlineMotionMetaAPI", tags), "GstScanlineMotionMeta",
        sizeof(MotionMeta),
        [](GstMeta* meta, gpointer, GstBuffer*) -> gboolean {
          std::construct_at(&motion_of(meta));
          return TRUE;
        },
        [](GstMeta* meta, GstBuffer*) { std::destroy_at(&motion_of(meta)); },
        [](GstBuffer* to, GstMeta* meta, GstBuffer*, GQuark kind, gpointer) -> gboolean {
          if (!GST_META_TRANSFORM_IS_COPY(kind)) return FALSE;
          set_motion(to, motion_of(meta).ends, motion_of(meta).vectors);
          return TRUE;
        });
  }();
  return kInfo;
}

}  // namespace

void set_motion(GstBuffer* buffer, const MotionEnds& ends,
                std::shared_ptr<const motion::MotionField> vectors) {
  GstMeta* meta = gst_buffer_get_meta(buffer, meta_info()->api);
  if (meta == nullptr) meta = gst_buffer_add_meta(buffer, meta_info(), nullptr);
  if (meta != nullptr) motion_of(meta) = {ends, std::move(vectors)};
}

const motion::MotionField* find_motion(GstBuffer* buffer, const MotionEnds& ends) {
  GstMeta* meta = gst_buffer_get_meta(buffer, meta_info()->api);
  if (meta == nullptr) return nullptr;
  const auto& [found, vectors] = motion_of(meta);
  // Times get rounded, but by far less than this.
  const GstClockTimeDiff slack = GST_CLOCK_DIFF(found.from, found.to) / 4;
  const bool same = found.width == ends.width && found.height == ends.height &&
                    found.rows == ends.rows &&
                    std::abs(GST_CLOCK_DIFF(found.from, ends.from)) <= slack &&
                    std::abs(GST_CLOCK_DIFF(found.to, ends.to)) <= slack;
  return same ? vectors.get() : nullptr;
}

}  // namespace scanline::gst
