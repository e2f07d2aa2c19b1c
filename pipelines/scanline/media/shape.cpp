#include "pipelines/scanline/media/shape.h"

#include <algorithm>

#include "pipelines/scanline/media/words.h"

namespace scanline::command {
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

bool Shape::rgb() const { return is_rgb(format); }

bool Shape::full_range() const {
  const bool grey = av_pix_fmt_desc_get(format)->nb_components < 3;
  return rgb() || range == AVCOL_RANGE_JPEG || (grey && range == AVCOL_RANGE_UNSPECIFIED);
}

AVColorSpace Shape::likely_matrix() const {
  constexpr int kMaxStandardRows = 625;
  if (matrix != AVCOL_SPC_UNSPECIFIED && matrix != AVCOL_SPC_RGB) return matrix;
  return height > kMaxStandardRows ? AVCOL_SPC_BT709 : AVCOL_SPC_SMPTE170M;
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

void apply_aspect(AVFrame& frame, std::optional<AVRational> aspect) {
  if (aspect) frame.sample_aspect_ratio = av_div_q(*aspect, {frame.width, frame.height});
}

}  // namespace scanline::command
