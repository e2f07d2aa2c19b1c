// Pictures of coloured tiles, as they were and as a deck leaves them.
#pragma once

#include "tests/support/faults.h"

namespace scanline::test::faults {

using Samples = std::vector<double>;  // kHeight rows of kWidth.

// Leaning tiles of random levels, in which every component has its edges in the same places.
inline Samples tiles(int component) {
  Samples samples(kWidth * kHeight);
  for (int i = 0; i < std::ssize(samples); ++i) {
    const int y = i / kWidth;
    const int x = i % kWidth;
    const int level = scatter(component, (x + y / 5) / 29, (y + x / 9) / 23, 0, 100);
    samples[i] = component == 0 ? 45 + 1.6 * level : 93 + 0.7 * level;
  }
  return samples;
}

// A Gaussian blur that moves the picture by `shift`, along the lines or down them.
inline Samples blurred(const Samples& in, double sigma, double shift = 0, bool down = false) {
  const int reach = static_cast<int>(3 * sigma + std::abs(shift)) + 1;
  const int size = down ? kHeight : kWidth;
  const int pitch = down ? kWidth : 1;
  Samples weights;
  double total = 0;
  for (int k = -reach; k <= reach; ++k)
    total += weights.emplace_back(std::exp(-std::pow((k + shift) / sigma, 2) / 2));
  Samples out(in.size());
  for (int i = 0; i < std::ssize(in); ++i) {
    const int place = down ? i / kWidth : i % kWidth;
    const double* own = in.data() + i;
    const double* weight = weights.data();
    double sum = 0;
    for (int k = -reach; k <= reach; ++k) {
      const int from = place + k < 0 ? 0 : place + k >= size ? size - 1 : place + k;
      sum += *weight++ * own[(from - place) * pitch];
    }
    out[i] = sum / total;
  }
  return out;
}

// A still scene. `scale` suits it to a deep format.
inline Scene still(const std::array<Samples, 3>& planes, double noise = 0, int scale = 1) {
  return [=](int c, int x, int y, int time) {
    if (c > 2 || x >= kWidth || y >= kHeight) return 0;
    const double grain = noise > 0 ? noise * gauss(c, x, y, time) : 0;
    return static_cast<int>(std::lround(scale * (planes[c][y * kWidth + x] + grain)));
  };
}

// The same tiles through a camera, which leaves them a little soft.
inline const std::array<Samples, 3>& filmed_tiles() {
  static const auto kPlanes = [] {
    std::array<Samples, 3> planes;
    for (const int c : {0, 1, 2}) planes[c] = blurred(blurred(tiles(c), 0.55), 0.7, 0, true);
    return planes;
  }();
  return kPlanes;
}

}  // namespace scanline::test::faults
