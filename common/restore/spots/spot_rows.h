// The kernels that compare a view with its warped neighbours, a strip of kBlockRows at a time.
// Widths are multiples of kStripStep.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace scanline::spots {

inline constexpr int kNeighbours = 4;
inline constexpr int kStripStep = 32;

// For each block, the sum of |a - b|. All planes of a call have one stride.
void block_distances(const uint8_t* a, const uint8_t* b, std::ptrdiff_t stride, int width,
                     uint16_t* out);
// And of a alone.
void block_sums(const uint8_t* a, std::ptrdiff_t stride, int width, uint16_t* out);

// Adds each block's offset to it, within the range of the codes.
void lift_blocks(uint8_t* strip, std::ptrdiff_t stride, int width, const int16_t* offsets);

// `middle` is the mean of the middle two neighbours, rounded up, and `spike` how far `own` lies
// outside those two.
void rank_strip(const uint8_t* own, const std::array<const uint8_t*, kNeighbours>& neighbours,
                std::ptrdiff_t stride, int width, uint8_t* middle, uint8_t* spike);

// For each block, the sum of what its spikes have over its threshold.
void block_excesses(const uint8_t* spike, std::ptrdiff_t stride, int width,
                    const int16_t* thresholds, uint16_t* out);

}  // namespace scanline::spots
