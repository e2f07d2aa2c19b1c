// Crops, fits and converts pictures, through libswscale.
#pragma once

#include <array>

#include "pipelines/scanline/pictures/colour.h"

struct SwsContext;

namespace scanline::command {

// Cuts a picture down without a copy.
void apply_crop(AVFrame& frame, const Area& part);

class Converter {
 public:
  // A different matrix is always converted, and different primaries only if asked.
  explicit Converter(bool converts_primaries = false) : converts_primaries_(converts_primaries) {}

  // Keeps the picture's aspect, with black bars if need be, unless `fill`. Interlaced pictures are
  // scaled field by field. One that is already as wanted is not copied.
  FramePtr convert(FramePtr frame, const Shape& wanted, bool fill = false);
  FramePtr to_working_format(FramePtr frame, int depth = 0);

 private:
  struct Scaler {
    std::shared_ptr<SwsContext> context;
    std::array<int, 11> key{};
  };
  // Of a whole picture, or of one field.
  enum Rows { kAll, kTop, kBottom };

  FramePtr blank(const Shape& shape);
  FramePtr copy_of(const AVFrame& frame, const Shape& shape);
  FramePtr with_no_colour(const AVFrame& grey);
  FramePtr recoloured(const AVFrame& frame, const Shape& wanted);
  FramePtr fit(FramePtr frame, const Shape& wanted, bool fill);
  void scale(const AVFrame& frame, AVFrame& part);
  SwsContext* scaler(const Shape& from, const Shape& to, Rows rows);

  bool converts_primaries_;
  std::array<Scaler, 3> scalers_;
  ColourConverter colour_;
  std::map<int, std::unique_ptr<AVBufferPool, FreeByAddress<av_buffer_pool_uninit>>>
      pools_;  // By size.
};

}  // namespace scanline::command
