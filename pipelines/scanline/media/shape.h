// Pixel formats and shapes.
#pragma once

#include <optional>

#include "gst/chain/shape.h"
#include "pipelines/scanline/av/formats.h"

namespace scanline::command {

using chain::Area;

// All that a picture has but its samples and its time.
struct Shape {
  int width = 0;
  int height = 0;
  AVRational pixel_aspect = {0, 1};  // 0 if unknown, and then taken as square.
  AVPixelFormat format = AV_PIX_FMT_NONE;
  AVColorRange range = AVCOL_RANGE_UNSPECIFIED;
  AVColorSpace matrix = AVCOL_SPC_UNSPECIFIED;
  AVColorPrimaries primaries = AVCOL_PRI_UNSPECIFIED;
  AVColorTransferCharacteristic transfer = AVCOL_TRC_UNSPECIFIED;
  AVChromaLocation chroma_site = AVCHROMA_LOC_UNSPECIFIED;

  static Shape of(const AVFrame& frame);
  static Shape square_rgb(AVPixelFormat format, AVRational aspect, int height);
  void label(AVFrame& frame) const;

  AVRational aspect() const;  // Of the whole picture.
  int depth() const { return av_pix_fmt_desc_get(format)->comp[0].depth; }
  bool rgb() const;
  bool full_range() const;
  // The matrix that players would use: as tagged, or else by the size.
  AVColorSpace likely_matrix() const;
  // Fills in the colour tags that are missing, as is usual for the size and the rate.
  Shape with_usual_colour(AVRational rate) const;
  bool same_frame(const Shape& other) const;  // In size and aspect.
  std::string frame_text() const;             // "720x576 4:3"
  std::string sampling_text() const;          // "10-bit 4:2:2"
};

// By its size as stored, before a crop or a scaler can mislead the guess.
inline void assume_colour(AVFrame& frame, AVRational rate) {
  Shape::of(frame).with_usual_colour(rate).label(frame);
}

// What is said of a picture's shape, besides its own word.
struct AspectRule {
  std::optional<AVRational> aspect;  // Of all that is to be seen.
  bool assumes_television = false;   // A tape's size with no shape is 4:3.

  // Changes no sample. Says whether the shape was assumed.
  bool apply(AVFrame& frame, const std::optional<Area>& aperture = {}) const;
};

inline AVRational rational(chain::Fraction fraction) { return {fraction.num, fraction.den}; }
inline chain::Fraction fraction(AVRational ratio) { return {ratio.num, ratio.den}; }

}  // namespace scanline::command
