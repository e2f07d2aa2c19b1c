// Composite frames to pictures.
#pragma once

#include <utility>

#include "common/engines/taps/colour.h"
#include "common/signal/comb/separator.h"

namespace scanline {

enum class Crop { kActive, kNone };

// The part of the raster that becomes the picture.
struct DecodedRaster {
  // kActive is the active picture made up to multiples of 8: with more columns of the raster, and
  // with black rows. The left and the top get the odd one.
  DecodedRaster(const CompositeFormat& format, Crop crop);

  int left;  // In the frame; `top` may be negative.
  int top;
  int width;
  int height;
  int first_row;  // The frame rows that are not black.
  int end_row;
  bool top_field_first;
  std::pair<int, int> pixel_aspect;
};

class CompositeDecoder {
 public:
  CompositeDecoder(const CompositeFormat& format, Crop crop);

  bool suits(const CompositeFormat& format, Crop crop) const {
    return format == format_ && crop == crop_;
  }
  void decode(const FrameWindow& frames, const CombParams& params, const Picture& out,
              const Workers& workers);

 private:
  struct Scratch {
    CompositeSeparator::Scratch separator;
    PlaneBuffer<float> luma;
    std::array<PlaneBuffer<float>, 2> colour;
    RgbWriter writer;
  };

  CompositeFormat format_;
  Crop crop_;
  DecodedRaster raster_;
  CombArea area_;
  CompositeSeparator separator_;
  std::vector<float> black_;
  PerSlot<Scratch> scratch_;
};

}  // namespace scanline
