// The difference between two images' blocks, each moved by a fraction of a sample.
#pragma once

#include <array>
#include <cstddef>

#include "common/picture/plane.h"

namespace scanline {

inline constexpr int kShiftTaps = 6;

struct ShiftedBlock {
  const float* first;  // The sample under the first tap, for the block's corner.
  std::ptrdiff_t stride;
  const std::array<float, kShiftTaps>& taps;
};

// out = `lines` filtered across - `picture` filtered down. Each row of `out` is one row of `lines`
// and two of `picture` below the last. Its width is a multiple of 8.
void innovate(Plane<float> out, const ShiftedBlock& lines, const ShiftedBlock& picture);

}  // namespace scanline
