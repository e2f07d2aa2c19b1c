// Row kernels on 8-bit codes.
#pragma once

#include "common/motion/motion_field.h"

namespace scanline {

// Wide enough for a block that has left the picture, and for the samples round it.
using CodePlane = motion::Padded<uint8_t, 96, 24>;

// The mean of every two samples of two rows, rounded.
void halve_rows(const uint8_t* upper, const uint8_t* lower, uint8_t* out, int out_width);

inline constexpr int kBlockWidth = 16;
inline constexpr int kBlockRows = 8;

// Makes a row of blocks, the first with its corner at (left, top), each read bilinearly from its
// own shift away. `out` is that corner.
void warp_blocks(const CodePlane& from, int left, int top, const motion::Shift* shifts, int count,
                 uint8_t* out, std::ptrdiff_t stride);

}  // namespace scanline
