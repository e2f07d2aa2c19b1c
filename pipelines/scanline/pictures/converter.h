// Crops, fits and converts pictures, through libswscale.
#pragma once

#include <array>

#include "pipelines/scanline/media/shape.h"

struct SwsContext;

namespace scanline::command {

// Cuts a picture down without a copy. Throws DataError.
void apply_crop(AVFrame& frame, const Area& part);

class Converter {
 public:
  // Keeps the picture's aspect, with black bars if need be, unless `fill`. Interlaced pictures are
  // scaled field by field. One that is already as wanted is not copied.
  FramePtr convert(FramePtr frame, const Shape& wanted, bool fill = false);
  FramePtr to_working_format(FramePtr frame, int depth = 0);

 private:
  FramePtr blank(const Shape& shape);
  SwsContext* scaler(const Shape& from, const Shape& to);

  std::shared_ptr<SwsContext> scaler_;
  std::array<int, 10> scaler_key_{};
  std::unique_ptr<AVBufferPool, FreeByAddress<av_buffer_pool_uninit>> pool_;
  int pool_size_ = 0;
};

}  // namespace scanline::command
