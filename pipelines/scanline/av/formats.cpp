#include "pipelines/scanline/av/formats.h"

#include <algorithm>
#include <array>

namespace scanline::command {
namespace {

struct Working {
  AVPixelFormat av;
  GstVideoFormat gst;
};
// The smaller first, so that the first that holds a format is the best.
constexpr std::array<Working, 22> kWorking = {{
    {AV_PIX_FMT_GRAY8, GST_VIDEO_FORMAT_GRAY8},
    {AV_PIX_FMT_GRAY16LE, GST_VIDEO_FORMAT_GRAY16_LE},
    {AV_PIX_FMT_YUV420P, GST_VIDEO_FORMAT_I420},
    {AV_PIX_FMT_YUV411P, GST_VIDEO_FORMAT_Y41B},
    {AV_PIX_FMT_YUV422P, GST_VIDEO_FORMAT_Y42B},
    {AV_PIX_FMT_YUV444P, GST_VIDEO_FORMAT_Y444},
    {AV_PIX_FMT_YUV420P10LE, GST_VIDEO_FORMAT_I420_10LE},
    {AV_PIX_FMT_YUV422P10LE, GST_VIDEO_FORMAT_I422_10LE},
    {AV_PIX_FMT_YUV444P10LE, GST_VIDEO_FORMAT_Y444_10LE},
    {AV_PIX_FMT_YUV420P12LE, GST_VIDEO_FORMAT_I420_12LE},
    {AV_PIX_FMT_YUV422P12LE, GST_VIDEO_FORMAT_I422_12LE},
    {AV_PIX_FMT_YUV444P12LE, GST_VIDEO_FORMAT_Y444_12LE},
    {AV_PIX_FMT_YUV444P16LE, GST_VIDEO_FORMAT_Y444_16LE},
    {AV_PIX_FMT_YUVA420P, GST_VIDEO_FORMAT_A420},
    {AV_PIX_FMT_YUVA422P10LE, GST_VIDEO_FORMAT_A422_10LE},
    {AV_PIX_FMT_YUVA444P10LE, GST_VIDEO_FORMAT_A444_10LE},
    {AV_PIX_FMT_GBRP, GST_VIDEO_FORMAT_GBR},
    {AV_PIX_FMT_GBRP10LE, GST_VIDEO_FORMAT_GBR_10LE},
    {AV_PIX_FMT_GBRP12LE, GST_VIDEO_FORMAT_GBR_12LE},
    {AV_PIX_FMT_GBRAP, GST_VIDEO_FORMAT_GBRA},
    {AV_PIX_FMT_GBRAP10LE, GST_VIDEO_FORMAT_GBRA_10LE},
    {AV_PIX_FMT_GBRAP12LE, GST_VIDEO_FORMAT_GBRA_12LE},
}};

}  // namespace

bool is_rgb(AVPixelFormat format) {
  return (av_pix_fmt_desc_get(format)->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)) != 0;
}

AVPixelFormat working_format(AVPixelFormat format, int depth) {
  const AVPixFmtDescriptor& given = *av_pix_fmt_desc_get(format);
  const auto alpha = [](const AVPixFmtDescriptor& each) { return each.nb_components % 2 == 0; };
  AVPixelFormat deepest = AV_PIX_FMT_YUV444P16LE;
  for (const Working& each : kWorking) {
    const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(each.av);
    if (is_rgb(each.av) != is_rgb(format) || alpha(layout) != alpha(given) ||
        (layout.nb_components < 3 && given.nb_components >= 3) ||
        layout.log2_chroma_w > given.log2_chroma_w || layout.log2_chroma_h > given.log2_chroma_h) {
      continue;
    }
    deepest = each.av;
    if (layout.comp[0].depth >= std::max(given.comp[0].depth, depth)) break;
  }
  return deepest;
}

GstVideoFormat gst_format_of(AVPixelFormat working) {
  return std::ranges::find(kWorking, working, &Working::av)->gst;
}

Picture view_of(const AVFrame& frame) {
  const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(format_of(frame));
  const bool rgb = is_rgb(format_of(frame));
  const bool grey = layout.nb_components < 3;
  Picture picture{{.model = rgb    ? ColourModel::kRgb
                            : grey ? ColourModel::kGrey
                                   : ColourModel::kYuv,
                   .width = frame.width,
                   .height = frame.height,
                   .planes = layout.nb_components,
                   .depth = layout.comp[0].depth,
                   .chroma_shift_x = layout.log2_chroma_w,
                   .chroma_shift_y = layout.log2_chroma_h,
                   .full_range = rgb || frame.color_range == AVCOL_RANGE_JPEG ||
                                 (grey && frame.color_range == AVCOL_RANGE_UNSPECIFIED)}};
  for (int component = 0; component < layout.nb_components; ++component) {
    picture.data[component] = frame.data[layout.comp[component].plane];
    picture.stride[component] = frame.linesize[layout.comp[component].plane];
  }
  return picture;
}

}  // namespace scanline::command
