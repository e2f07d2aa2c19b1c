#include "pipelines/scanline/media/shape.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

constexpr int kMaxStandardRows = 625;

}  // namespace

Shape Shape::of(const AVFrame& frame) {
  return {frame.width,           frame.height,      frame.sample_aspect_ratio,
          format_of(frame),      frame.color_range, frame.colorspace,
          frame.color_primaries, frame.color_trc,   frame.chroma_location};
}

Shape Shape::square_rgb(AVPixelFormat format, AVRational aspect, int height) {
  return {.width = std::max(1, static_cast<int>(std::lround(height * av_q2d(aspect)))),
          .height = height,
          .pixel_aspect = {1, 1},
          .format = format,
          .range = AVCOL_RANGE_JPEG,
          .matrix = AVCOL_SPC_RGB};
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
  if (matrix != AVCOL_SPC_UNSPECIFIED && matrix != AVCOL_SPC_RGB) return matrix;
  return height > kMaxStandardRows ? AVCOL_SPC_BT709 : AVCOL_SPC_SMPTE170M;
}

Shape Shape::with_usual_colour(AVRational rate) const {
  const bool high = height > kMaxStandardRows;
  // The rows tell the system, and where they do not the rate does.
  const bool rows_525 = height == 240 || (height >= 480 && height <= 525);
  const bool rows_625 = height == 288 || height >= 576;
  const bool european = rows_625 || (!rows_525 && std::fmod(av_q2d(rate), 25) == 0);
  Shape shape = *this;
  if (!rgb() && matrix == AVCOL_SPC_UNSPECIFIED) {
    shape.matrix = high ? AVCOL_SPC_BT709 : european ? AVCOL_SPC_BT470BG : AVCOL_SPC_SMPTE170M;
  }
  if (primaries == AVCOL_PRI_UNSPECIFIED) {
    shape.primaries = matrix == AVCOL_SPC_BT2020_NCL      ? AVCOL_PRI_BT2020
                      : high || matrix == AVCOL_SPC_BT709 ? AVCOL_PRI_BT709
                      : european                          ? AVCOL_PRI_BT470BG
                                                          : AVCOL_PRI_SMPTE170M;
  }
  // BT.601 has the same curve.
  if (transfer == AVCOL_TRC_UNSPECIFIED) {
    shape.transfer = shape.primaries == AVCOL_PRI_SMPTE170M || shape.primaries == AVCOL_PRI_BT470BG
                         ? AVCOL_TRC_SMPTE170M
                         : AVCOL_TRC_BT709;
  }
  if (range == AVCOL_RANGE_UNSPECIFIED)
    shape.range = full_range() ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  return shape;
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

bool AspectRule::apply(AVFrame& frame, const std::optional<Area>& aperture) const {
  constexpr std::array kTapeRows = {240, 288, 480, 486, 576};
  const bool assumed = !aspect && assumes_television && frame.sample_aspect_ratio.num <= 0 &&
                       (frame.width == 720 || frame.width == 704) &&
                       std::ranges::count(kTapeRows, frame.height) > 0;
  const Area seen = aperture.value_or(Area{frame.width, frame.height});
  if (aspect || assumed) {
    frame.sample_aspect_ratio =
        av_div_q(aspect.value_or(AVRational{4, 3}), {seen.width, seen.height});
  }
  return assumed;
}

}  // namespace scanline::command
