// The difference between two images' blocks, each moved by a fraction of a sample.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace scanline {

inline constexpr int kShiftTaps = 6;  // Lanczos, on samples -2 to 3.
inline constexpr int kResidualLimit = 16383;

// A block of kFlowColumns by kFlowRows, in images of 14 bits.
struct ResidualBlock {
  const int16_t* lines;    // The sample under the first tap, for the block's corner.
  const int16_t* picture;  // The same. Its rows are twice as close as the block's.
  int across;              // Fractions, in 1/kMotionSteps.
  int down;
  std::array<int16_t, 2> factors;  // In 1/32768.
};

// For a row of blocks, out[0] = `lines` moved across - `picture` moved down, held to the limit.
// out[1] and out[2] are that times each factor. Both images have the same stride.
void find_residuals(std::span<const ResidualBlock> blocks, std::ptrdiff_t stride,
                    const std::array<int16_t*, 3>& out, std::ptrdiff_t out_stride);

}  // namespace scanline
