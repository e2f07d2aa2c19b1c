// The row kernels that compare lines and move them.
#pragma once

#include <array>
#include <cstdint>

namespace scanline::lines {

inline constexpr int kSegment = 64;  // Samples that are compared together.

// With e = a - b, and the slopes p = a[x + 1] - a[x - 1] and q likewise of b.
struct SegmentSums {
  int slopes;  // Of (p + q)^2
  int shared;  // Of p q, in which noise cancels.
  int pull;    // Of (p + q) e
  int errors;  // Of e^2

  bool operator==(const SegmentSums&) const = default;
};

// Reads one more sample at either end.
void compare_segments(const uint8_t* a, const uint8_t* b, int count, SegmentSums* out);

inline constexpr int kTaps = 6;
inline constexpr int kTapUnit = 128;
// They sum to kTapUnit, and the negative ones to no less than -0.3 of it.
using Taps = std::array<int16_t, kTaps>;

// out[x] = the sum of taps[i] in[x + i], rounded, and held to the range of the codes.
void interpolate_row(const uint8_t* in, const Taps& taps, int max_code, uint8_t* out, int width);
void interpolate_row(const uint16_t* in, const Taps& taps, int max_code, uint16_t* out, int width);

}  // namespace scanline::lines
