// Moves samples between the core's planes and layouts that interleave or shift them.
#pragma once

#include "common/picture/picture.h"

namespace scanline {

// Where one component lies in memory.
struct PackedComponent {
  uint8_t* data = nullptr;
  std::ptrdiff_t stride = 0;  // Bytes from row to row.
  int step = 1;               // Bytes from sample to sample.
  int rows = 0;
};

struct PackedPicture {
  std::array<PackedComponent, 4> components;
  int shift = 0;      // Unused low bits in each word: 6 in P010.
  bool v210 = false;  // Six 4:2:2 pixels in four 32-bit words, all at components[0].
  int field = -1;     // 0 or 1 if this holds only the even or the odd rows of the picture.

  // Whether the core can work on this component where it lies.
  bool is_plane(int index, const PictureFormat& format) const;
};

// Both skip any component whose plane is that very memory.
void unpack(const PackedPicture& from, const Picture& to, const Workers& workers);
void pack(const Picture& from, const PackedPicture& to, const Workers& workers);

}  // namespace scanline
