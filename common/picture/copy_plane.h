#pragma once

#include "common/picture/picture.h"

namespace scanline {

// For a repair that leaves this plane as it is.
inline void copy_plane(const Picture& from, const Picture& to, int plane, const Workers& workers) {
  constexpr int kBandRows = 128;
  const Plane<uint8_t> rows = from.bytes(plane);
  const Plane<uint8_t> copies = to.bytes(plane);
  workers.bands(rows.height, kBandRows, [&](int begin, int end, int /*slot*/) {
    for (int y = begin; y < end; ++y) std::copy_n(rows.row(y), rows.width, copies.row(y));
  });
}

}  // namespace scanline
