#include "gst/shared/stream.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <string_view>

#include "common/base/errors.h"
#include "gst/shared/composite_caps.h"

namespace scanline::gst {
namespace {

constexpr std::string_view kFormats[] = {
    "I420",      "YV12",      "Y42B",      "Y444",      "Y41B",      "NV12",      "NV21",
    "NV16",      "NV24",      "YUY2",      "UYVY",      "YVYU",      "A420",      "AYUV",
    "I420_10LE", "I422_10LE", "Y444_10LE", "I420_12LE", "I422_12LE", "Y444_12LE", "Y444_16LE",
    "P010_10LE", "P016_LE",   "v210",      "A420_10LE", "A422_10LE", "A444_10LE", "AYUV64",
    "RGB",       "BGR",       "RGBx",      "BGRx",      "xRGB",      "xBGR",      "RGBA",
    "BGRA",      "ARGB",      "ABGR",      "GBR",       "GBRA",      "GBR_10LE",  "GBR_12LE",
    "GBRA_10LE", "GBRA_12LE", "ARGB64",    "RGBA64_LE", "GRAY8",     "GRAY16_LE"};

PictureFormat format_of(const GstVideoInfo& video) {
  const GstVideoFormatInfo* layout = video.finfo;
  PictureFormat format{.width = video.width,
                       .height = video.height,
                       .planes = static_cast<int>(layout->n_components),
                       .depth = static_cast<int>(layout->depth[0])};
  if (GST_VIDEO_FORMAT_INFO_IS_YUV(layout)) {
    format.chroma_shift_x = static_cast<int>(layout->w_sub[1]);
    format.chroma_shift_y = static_cast<int>(layout->h_sub[1]);
    format.full_range = video.colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255;
  } else {
    format.model = GST_VIDEO_FORMAT_INFO_IS_RGB(layout) ? ColourModel::kRgb : ColourModel::kGrey;
    format.full_range = video.colorimetry.range != GST_VIDEO_COLOR_RANGE_16_235;
  }
  double kr = 0;
  double kb = 0;
  if (gst_video_color_matrix_get_Kr_Kb(video.colorimetry.matrix, &kr, &kb)) {
    format.kr = static_cast<float>(kr);
    format.kb = static_cast<float>(kb);
  }
  return format;
}

GstCaps* parsed_once(const std::string& text) {
  static std::mutex mutex;
  static auto& parsed = *new std::map<std::string, CapsPtr>;  // Must outlive gst_deinit().
  const std::lock_guard lock(mutex);
  CapsPtr& known = parsed[text];
  if (!known) {
    known.reset(gst_caps_from_string(text.c_str()));
    GST_MINI_OBJECT_FLAG_SET(known.get(), GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  }
  return known.get();
}

}  // namespace

std::string picture_formats() {
  std::string text;
  for (const std::string_view name : kFormats) text.append(text.empty() ? "{" : ", ").append(name);
  return text + "}";
}

CapsPtr within(GstCaps* caps, const std::string& limit) {
  return CapsPtr(gst_caps_make_writable(
      gst_caps_intersect_full(caps, parsed_once(limit), GST_CAPS_INTERSECT_FIRST)));
}

std::string picture_template(const std::string& formats, int max_height) {
  const std::string fields = ", format=(string)" + formats + ", width=(int)[1, " +
                             std::to_string(kMaxPictureSize) + "], height=(int)[1, " +
                             std::to_string(max_height) + "], framerate=(fraction)[0/1, MAX]";
  return "video/x-raw" + fields + "; video/x-raw(" GST_CAPS_FEATURE_FORMAT_INTERLACED ")" + fields +
         ", interlace-mode=(string)alternate";
}

std::string gpu_template() {
  std::string text;
  for (const char* memory : {"GLMemory", "DMABuf", "VAMemory", "VASurface", "CUDAMemory", "NVMM",
                             "VulkanImage", "D3D11Memory", "D3D12Memory"}) {
    text += std::string(text.empty() ? "" : "; ") + "video/x-raw(memory:" + memory + ")";
  }
  return text;
}

std::string treatable_template(int max_height) {
  const std::string plain = picture_template(picture_formats(), max_height);
  const std::string fields = plain.substr(plain.find(','), plain.find(';') - plain.find(','));
  const std::string overlay = GST_CAPS_FEATURE_META_GST_VIDEO_OVERLAY_COMPOSITION ")" + fields;
  return plain + "; video/x-raw(" + overlay +
         "; video/x-raw(" GST_CAPS_FEATURE_MEMORY_SYSTEM_MEMORY ", " + overlay;
}

std::string same_format_template(int max_height) {
  return treatable_template(max_height) + "; video/x-raw(ANY)";
}

CapsPtr same_format_caps(GstCaps* caps, Unread unread, const std::string& more) {
  std::string text =
      treatable_template() + "; " + (more.empty() ? "" : more + "; ") + gpu_template();
  if (unread != Unread::kNone) text += "; video/x-raw(ANY)";
  if (unread == Unread::kProgressive) text += ", interlace-mode=progressive";
  return within(caps, text);
}

Stream::Stream(GstCaps* fixed_caps) : caps(gst_caps_ref(fixed_caps)) {
  gst_video_info_init(&video);
  if (gst_structure_has_name(fields(), kCompositeMediaType)) {
    composite = parse_composite_caps(fixed_caps);
    format = composite->picture_format();
    video.fps_n = composite->rate_numerator();
    video.fps_d = composite->rate_denominator();
    video.size = composite_frame_bytes(*composite);
    video.interlace_mode = GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
    GST_VIDEO_INFO_FIELD_ORDER(&video) = composite->second_field_first
                                             ? GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST
                                             : GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST;
    return;
  }
  const GstCapsFeatures* features = gst_caps_get_features(fixed_caps, 0);
  for (guint i = 0; i < gst_caps_features_get_size(features); ++i) {
    const std::string feature = gst_caps_features_get_nth(features, i);
    on_gpu |= feature.starts_with("memory:") && feature != GST_CAPS_FEATURE_MEMORY_SYSTEM_MEMORY;
  }
  foreign = on_gpu;
  if (on_gpu) return;
  if (!gst_video_info_from_caps(&video, fixed_caps)) {
    throw DataError("Not a picture: " + take_string(gst_caps_to_string(fixed_caps)));
  }
  foreign = std::ranges::count(kFormats, GST_VIDEO_INFO_NAME(&video)) == 0 ||
            video.width > kMaxPictureSize || video.height > 2 * kMaxPictureSize;
  format = format_of(video);
}

GstClockTime Stream::field_time(uint64_t count) const {
  if (video.fps_n <= 0) return GST_CLOCK_TIME_NONE;
  return gst_util_uint64_scale(count, GST_SECOND / 2 * video.fps_d, video.fps_n);
}

CapsPtr without_fields(const GstCaps* caps, std::initializer_list<const char*> names) {
  CapsPtr result(gst_caps_copy(caps));
  for (guint i = 0; i < gst_caps_get_size(result.get()); ++i) {
    for (const char* name : names) {
      gst_structure_remove_field(gst_caps_get_structure(result.get(), i), name);
    }
  }
  return result;
}

void set_interlace_mode(GstCaps* caps, GstVideoInterlaceMode mode) {
  GstCapsFeatures* features = gst_caps_features_copy(gst_caps_get_features(caps, 0));
  gst_caps_features_remove(features, GST_CAPS_FEATURE_FORMAT_INTERLACED);
  gst_caps_set_features(caps, 0, features);
  GstStructure* fields = gst_caps_get_structure(caps, 0);
  gst_structure_set(fields, "interlace-mode", G_TYPE_STRING,
                    gst_video_interlace_mode_to_string(mode), nullptr);
  if (mode == GST_VIDEO_INTERLACE_MODE_PROGRESSIVE) {
    gst_structure_remove_field(fields, "field-order");
  }
}

}  // namespace scanline::gst
