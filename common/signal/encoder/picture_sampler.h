// Reads a picture of any format and size as the Y, U and V of a composite frame's rows.
#pragma once

#include <array>

#include "common/composite/format.h"
#include "common/engines/taps/resampler.h"
#include "common/picture/picture.h"

namespace scanline {

// The picture that one field of the signal shows.
struct FieldSource {
  const Picture* picture = nullptr;
  int parity = -1;       // 0 or 1 to read only the even or the odd rows.
  bool lowered = false;  // Moves the picture down a row, which swaps its fields without loss.
};

class PictureSampler {
 public:
  struct Scratch {
    PlaneBuffer<float> source;
    PlaneBuffer<float> components;
  };

  // Along an axis where the picture has the decoder's size it is placed sample for sample.
  // Otherwise it is scaled to the active area.
  PictureSampler(const PictureFormat& picture, const CompositeFormat& signal);

  // Fills three rows of the signal's width for an active row of the frame. Y is 0 to 1, and
  // U = 0.492 (B - Y), V = 0.877 (R - Y). The picture's edges are repeated outwards.
  void sample(const FieldSource& source, int frame_row, const Plane<float>& yuv,
              Scratch& scratch) const;

 private:
  struct Component {
    Resampler across;
    std::array<Resampler, 3> down;  // From all rows, the even rows and the odd rows.
  };

  PictureFormat picture_;
  int first_row_;  // The frame row of the first output of `down`.
  std::array<Component, 3> components_;
  std::array<std::array<float, 3>, 3> matrix_{};
};

}  // namespace scanline
