// The row loops that fill a PaddedImage.
#pragma once

#include <cstddef>
#include <cstdint>

namespace scanline {

inline constexpr int kImageBits = 14;

// Raises or lowers samples to kImageBits. Bits above the depth are dropped, since the sums that
// follow have no room for them.
void load_image_row(int16_t* out, const uint8_t* in, int width);
void load_image_row(int16_t* out, const uint16_t* in, int width, int depth);

// (1, 2, 1) / 4 down the columns and then along the row, each rounded down. With a `step` of 1 the
// result loses two more bits, and with 2 it has every second sample. `in` is read a sample further
// each way.
void smooth_image_row(int16_t* out, const int16_t* in, std::ptrdiff_t stride, int width, int step);

}  // namespace scanline
