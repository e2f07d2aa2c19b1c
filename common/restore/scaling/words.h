// Planes of words, which are codes shifted up to fill 16 bits.
#pragma once

#include <cstdint>

#include "common/picture/plane.h"

namespace scanline::scaling {

// Rows of codes of any depth, as bytes.
struct Codes {
  Plane<uint8_t> bytes;
  int depth;

  int width() const { return depth > 8 ? bytes.width / 2 : bytes.width; }
};

// The words are a PlaneBuffer's.
void widen(const Codes& from, Plane<uint16_t> to, int begin, int end);
void narrow(Plane<const uint16_t> from, const Codes& to);

// Both have room for their rows to be rounded up to a multiple of this.
inline constexpr int kTransposedRows = 16;
void transpose(Plane<const uint16_t> from, Plane<uint16_t> to);

}  // namespace scanline::scaling
