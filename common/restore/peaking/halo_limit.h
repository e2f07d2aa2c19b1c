// Keeps a peaked row from overshooting its edges.
//
// The output stays within the range of the sample x and its four near neighbours, across and down,
// widened at each end by a share of that range. Thin lines and texture make no halo, so it widens
// too by as much as x lies beyond both far samples, at twice the distance, in either direction.
// Ringing that was there already looks the same from so close. But it lies beside a large step
// between the levels at four times the distance, and so an eighth of that step is taken off.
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
  std::array<const T*, 4> levels;
};

// The share of a step as the kernel takes it, in 1/65536. Its product is rounded down.
inline uint16_t halo_share(float share) {
  return static_cast<uint16_t>(std::fmin(std::ceil(share * 65536), 65535));
}

// Holds `peaked` within that range, and under `top`. Exact in integers.
void limit_halo(const HaloRows<uint8_t>& rows, uint16_t share, int top, uint8_t* peaked, int width);
void limit_halo(const HaloRows<uint16_t>& rows, uint16_t share, int top, uint16_t* peaked,
                int width);

}  // namespace scanline
