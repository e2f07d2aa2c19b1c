// Finds the edges of a codec's blocks: small, lone steps that keep to an 8-sample grid.
#pragma once

#include <array>

#include "common/picture/picture.h"

namespace scanline {

inline constexpr int kBlockSize = 8;

// For each place in the grid, how much the lone step just before it exceeds the usual one: a mean
// over the plane, in 8-bit codes. Across, then down the lines of a field if it is interlaced.
using BlockSteps = std::array<std::array<float, kBlockSize>, 2>;

BlockSteps measure_blocks(const Picture& picture, int plane, bool interlaced);

}  // namespace scanline
