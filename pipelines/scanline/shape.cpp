#include "pipelines/scanline/shape.h"

#include <algorithm>

#include "pipelines/scanline/values.h"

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

bool is_rgb(const AVPixFmtDescriptor& format) {
  return (format.flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)) != 0;
}

}  // namespace

Shape Shape::of(const AVFrame& frame) {
  return {frame.width,           frame.height,      frame.sample_aspect_ratio,
          format_of(frame),      frame.color_range, frame.colorspace,
          frame.color_primaries, frame.color_trc,   frame.chroma_location};
}

void Shape::label(AVFrame& frame) const {
  frame.width = width;
  frame.height = height;
  frame.sample_aspect_ratio = pixel_aspect;
  frame.format = format;
  frame.color_range = range;
  frame.colorspace = matrix;
  frame.color_primaries = primaries;
  frame.color_trc = transfer;
  frame.chroma_location = chroma_site;
}

AVRational Shape::aspect() const {
  return av_mul_q({width, height}, pixel_aspect.num > 0 ? pixel_aspect : AVRational{1, 1});
}

bool Shape::rgb() const { return is_rgb(*av_pix_fmt_desc_get(format)); }

bool Shape::full_range() const {
  const bool grey = av_pix_fmt_desc_get(format)->nb_components < 3;
  return rgb() || range == AVCOL_RANGE_JPEG || (grey && range == AVCOL_RANGE_UNSPECIFIED);
}

AVColorSpace Shape::likely_matrix() const {
  constexpr int kMostStandardRows = 625;
  if (matrix != AVCOL_SPC_UNSPECIFIED && matrix != AVCOL_SPC_RGB) return matrix;
  return height > kMostStandardRows ? AVCOL_SPC_BT709 : AVCOL_SPC_SMPTE170M;
}

bool Shape::same_frame(const Shape& other) const {
  return width == other.width && height == other.height && av_cmp_q(aspect(), other.aspect()) == 0;
}

std::string Shape::frame_text() const {
  constexpr int kLargestTerm = 32;  // Beyond this a ratio is easier read as a decimal.
  const AVRational shape = aspect();
  return std::to_string(width) + "x" + std::to_string(height) + " " +
         (shape.num <= kLargestTerm ? ratio_text(shape) : number_text(av_q2d(shape), 2) + ":1");
}

std::string Shape::sampling_text() const {
  const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(format);
  const std::string across = std::to_string(4 >> layout.log2_chroma_w);
  return std::to_string(depth()) + "-bit " +
         (rgb() ? "RGB"
          : layout.nb_components < 3
              ? "grey"
              : "4:" + across + ":" + (layout.log2_chroma_h > 0 ? "0" : across)) +
         ((layout.flags & AV_PIX_FMT_FLAG_ALPHA) != 0 ? " with alpha" : "");
}

AVPixelFormat working_format(AVPixelFormat format) {
  const AVPixFmtDescriptor& given = *av_pix_fmt_desc_get(format);
  const auto alpha = [](const AVPixFmtDescriptor& each) { return each.nb_components % 2 == 0; };
  AVPixelFormat deepest = AV_PIX_FMT_YUV444P16LE;
  for (const Working& each : kWorking) {
    const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(each.av);
    if (is_rgb(layout) != is_rgb(given) || alpha(layout) != alpha(given) ||
        (layout.nb_components < 3 && given.nb_components >= 3) ||
        layout.log2_chroma_w > given.log2_chroma_w || layout.log2_chroma_h > given.log2_chroma_h) {
      continue;
    }
    deepest = each.av;
    if (layout.comp[0].depth >= given.comp[0].depth) break;
  }
  return deepest;
}

GstVideoFormat gst_format_of(AVPixelFormat working) {
  return std::ranges::find(kWorking, working, &Working::av)->gst;
}

Picture brightness_of(const AVFrame& frame) {
  return {{.model = ColourModel::kGrey,
           .width = frame.width,
           .height = frame.height,
           .planes = 1,
           .depth = Shape::of(frame).depth()},
          {frame.data[0]},
          {frame.linesize[0]}};
}

}  // namespace scanline::command
