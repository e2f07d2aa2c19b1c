// The pictures between two stages.
#pragma once

#include <cstdint>
#include <numeric>

#include "common/picture/frame.h"

namespace scanline::chain {

struct Fraction {
  int num = 1;
  int den = 1;

  double value() const { return static_cast<double>(num) / den; }
  Fraction times(Fraction other) const {
    const int64_t top = int64_t{num} * other.num;
    const int64_t bottom = int64_t{den} * other.den;
    const int64_t common = std::gcd(top, bottom);
    return {static_cast<int>(top / common), static_cast<int>(bottom / common)};
  }
  bool operator==(const Fraction&) const = default;
};

// A rectangle of a picture, in luma samples.
struct Area {
  int width = 0;
  int height = 0;
  int left = 0;
  int top = 0;
  bool operator==(const Area&) const = default;
};

struct Shape {
  PictureFormat format;
  Fraction pixel_aspect;
  Fraction rate = {25, 1};         // Of frames.
  Scan scan = Scan::kProgressive;  // What the frames are taken for, whatever their flags said.
  bool soft_pulldown = false;      // Frames that are flagged progressive are believed.
  bool even = false;               // There is a frame at every tick of the rate.
  // Where the top left sample lay in the source, once a crop has moved it.
  int left = 0;
  int top = 0;

  bool interlaced() const { return scan != Scan::kProgressive; }
};

}  // namespace scanline::chain
