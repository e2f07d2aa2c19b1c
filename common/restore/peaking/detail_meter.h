// Measures how soft and how noisy a picture is, from the peak levels of its high frequencies.
//
// With d(s) = x - (x[-s] + x[s]) / 2, a sharp edge peaks equally at every spacing s, and a soft one
// as s^2. So the ratios of the peaks give the blur, whatever the contrast.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "common/base/workers.h"

namespace scanline {

struct Detail {
  // The Gaussian blur that would make the sharpest edges look as they do, in samples: across,
  // then down. Nothing if there are no edges to judge by.
  std::array<std::optional<double>, 2> blur;
  std::optional<double> noise;  // The RMS of d where the picture is flat, in 8-bit codes.
};

// The picture is read in small tiles spread evenly over it, which bounds the work.
struct DetailSource {
  static constexpr int kTile = 32;
  static constexpr int kCode = 16;  // One 8-bit code, in samples.

  int width;
  int height;
  bool interlaced;  // Each tile then comes from one field.
  // (out, x, y, count): samples from inside the picture.
  FunctionRef<void(int16_t*, int, int, int)> read;
};

Detail measure_detail(const DetailSource& source, const Workers& workers = Workers());

}  // namespace scanline
