// Moves each line of a frame sideways, by any fraction of a sample.
#pragma once

#include <span>
#include <vector>

#include "common/picture/picture.h"

namespace scanline::lines {

// How far to the right of its place a line lies, in luma samples.
struct LineError {
  float middle = 0;
  float stretch = 0;  // How much further at its right end than at its left.
};

class LineShifter {
 public:
  // Takes back `share` of the error of each row of the frame. What enters repeats the line's end.
  void process(const Picture& in, std::span<const LineError> errors, float share,
               const Picture& out, const Workers& workers);

 private:
  PerSlot<PlaneBuffer<uint8_t>> padded_;
};

}  // namespace scanline::lines
