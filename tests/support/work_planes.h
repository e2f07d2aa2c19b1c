// Planes and frames for the tests of motion and of the noise reducer.
#pragma once

#include <cmath>
#include <random>

#include "common/motion/work_plane.h"
#include "common/picture/frame.h"

namespace scanline::motion {

template <class Painter>
WorkPlane plane_of(int width, int height, const Painter& paint) {
  WorkPlane plane;
  plane.cover(width, height);
  for (int y = 0; y < plane.height(); ++y) {
    for (int x = 0; x < plane.width(); ++x) plane.row(y)[x] = static_cast<int16_t>(paint(x, y));
    plane.pad(y);
  }
  return plane;
}

// Black and white on the left, to provoke overflow, and slight noise on the right.
inline WorkPlane wild_plane(int seed) {
  std::mt19937 random(seed);
  return plane_of(80, 40, [&](int x, int) {
    return x < 16 ? random() % 2 * kWhite : x < 40 ? random() % kWhite : 4000 + random() % 200;
  });
}

inline double waves(double x, double y) {
  double sum = 128;
  for (int i = 0; i < 10; ++i) {
    const double radians = 0.05 * std::pow(1.4, i);
    sum += 11 * std::sin(radians * (x * std::cos(2.4 * i) + y * std::sin(2.4 * i)) + i * i);
  }
  return sum;
}

// Seven noisy frames of a pan, in 4:2:0.
struct Pan {
  static constexpr double kAcross = 6.3;
  static constexpr double kDown = -2.6;
  std::array<PictureBuffer, 7> pictures;
  std::array<Frame, 7> frames;

  Pan() {
    std::mt19937 random(1);
    for (int time = 0; time < 7; ++time) {
      pictures[time].resize({ColourModel::kYuv, 154, 102, 3, 8, 1, 1});
      frames[time] = {.picture = pictures[time].view(), .serial = time + 1U};
      for (int p = 0; p < 3; ++p) {
        const Plane<uint8_t> plane = frames[time].picture.bytes(p);
        const int step = p == 0 ? 1 : 2;
        for (int i = 0; i < plane.width * plane.height; ++i) {
          const auto [y, x] = std::div(i, plane.width);
          plane.row(y)[x] = static_cast<uint8_t>(
              waves(step * x - kAcross * time, step * y - kDown * time) + random() % 9 - 4);
        }
      }
    }
  }
};

inline const Pan& pan() {
  static const Pan kPan;
  return kPan;
}

}  // namespace scanline::motion
