// The plane in which faults are sought, luma or green, as 8-bit codes whatever its depth.
#pragma once

#include "common/picture/picture.h"

namespace scanline {

inline int guide_plane(const PictureFormat& format) {
  return format.model == ColourModel::kRgb ? 1 : 0;
}

// In 8-bit codes.
inline int black_level(const PictureFormat& format) {
  return format.full_range || format.model == ColourModel::kRgb ? 0 : 16;
}

// A row of that plane.
inline void read_codes(const uint8_t* row, const PictureFormat& format, uint8_t* out) {
  if (format.depth == 8) {
    std::copy_n(row, format.width, out);
    return;
  }
  const auto* deep = reinterpret_cast<const uint16_t*>(row);
  std::transform(deep, deep + format.width, out,
                 [shift = format.depth - 8](uint16_t code) { return code >> shift; });
}

// Borrows the picture's own samples if they have 8 bits, and otherwise fills `spare`.
inline Plane<const uint8_t> guide_codes(const Picture& picture, PlaneBuffer<uint8_t>& spare) {
  const Plane<uint8_t> bytes = picture.bytes(guide_plane(picture.format));
  if (picture.format.depth == 8) return bytes;
  spare.resize(picture.format.width, bytes.height);
  for (int y = 0; y < bytes.height; ++y) read_codes(bytes.row(y), picture.format, spare.row(y));
  return spare.view();
}

}  // namespace scanline
