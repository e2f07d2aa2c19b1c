// Pictures whose true value is known at any place and time.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>

#include "tests/support/harness.h"

namespace scanline::test {

// Codes by component, place, and time in fields.
using Scene = std::function<int(int component, int x, int y, int time)>;

// Frame `index` of the scene, interlaced with its top field first unless `first_parity` is 1.
inline Image::Painter woven(const Scene& scene, int index, int first_parity = 0) {
  return [=](int c, int x, int y) { return scene(c, x, y, 2 * index + ((y ^ first_parity) & 1)); };
}

inline Image::Painter instant(const Scene& scene, int time) {
  return [=](int c, int x, int y) { return scene(c, x, y, time); };
}

// A repeatable number from 0 to `top`.
inline int scatter(int a, int b, int c, int d, int top) {
  uint64_t bits = ((a * 1009ULL + b) * 10007 + c) * 100003 + d;
  for (int round = 0; round < 2; ++round) bits = (bits ^ bits >> 31) * 0x9e3779b97f4a7c15ULL;
  return static_cast<int>((bits >> 33) % (top + 1));
}

// Detail in every direction up to 0.4 cycles a pixel, falling off as in a photograph; 30 to 226.
inline double texture(double x, double y, int seed = 0) {
  double sum = 0;
  for (int i = 0; i < 12; ++i) {
    const double radians = 0.15 * std::pow(1.29, i);
    const double direction = 2.4 * i + seed;
    sum += 14 * std::pow(0.89, i) *
           std::sin(radians * (x * std::cos(direction) + y * std::sin(direction)) + i * i);
  }
  return 128 + sum;
}

inline Scene pan(double across, double down) {
  return [=](int c, int x, int y, int time) {
    return static_cast<int>(std::lround(texture(x - across * time, y - down * time, c)));
  };
}

struct Mismatch {
  double mean_square = 0;
  int worst = 0;

  double psnr(int top = 255) const {
    return 10 * std::log10(double(top) * top / (mean_square + 1e-9));
  }
};

// Over one component, leaving out `border` pixels all round.
inline Mismatch compare(const Image& got, const Image::Painter& want, int border = 0,
                        int component = 0) {
  Mismatch result;
  for (int y = border; y < got.height - border; ++y) {
    for (int x = border; x < got.width - border; ++x) {
      const int error = std::abs(got.at(component, x, y) - want(component, x, y));
      result.mean_square +=
          double(error) * error / (got.height - 2 * border) / (got.width - 2 * border);
      result.worst = std::max(result.worst, error);
    }
  }
  return result;
}

// Runs `frames` interlaced frames of a scene through a launch line, to the end of the stream.
inline std::vector<Image> run_scene(const std::string& launch, const std::string& caps,
                                    const Scene& scene, int frames, int first_parity = 0) {
  Harness harness(launch, caps);
  for (int index = 0; index < frames; ++index) harness.push(woven(scene, index, first_parity));
  return harness.finish_images();
}

}  // namespace scanline::test
