// Keeps a peaked row within the levels on either side of its edges.
//
// Around the sample x lie four near samples, across and down, and four far ones at twice those
// distances. The far ones show the levels: a near one beyond them is ringing that was there before.
//
//   high = max(x, min(highest near, highest far)), and low likewise
//   room = share (high - low) - over + 2 ridge, and at least 0
//
// In each direction, x may lie beyond both far samples. `over` is the most that it does: an
// overshoot that uses up the room. Thin lines and texture do so too and make no halo, but their far
// samples are alike, so `ridge` is the same distance less a quarter of the step between those.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

namespace scanline {

template <class T>
struct HaloRows {
  const T* centre;
  std::array<const T*, 4> near;  // Left, right, above, below.
  std::array<const T*, 4> far;
};

// The share of a step as the kernel takes it, in 1/65536. Its product is rounded down.
inline uint16_t halo_share(float share) {
  return static_cast<uint16_t>(std::fmin(std::ceil(share * 65536), 65535));
}

// Holds `peaked` between low - room and high + room, and under `top`. Exact in integers.
void limit_halo(const HaloRows<uint8_t>& rows, uint16_t share, int top, uint8_t* peaked, int width);
void limit_halo(const HaloRows<uint16_t>& rows, uint16_t share, int top, uint16_t* peaked,
                int width);

}  // namespace scanline
