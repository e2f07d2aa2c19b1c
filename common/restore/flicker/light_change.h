// How the light changes from one view to the next, along the motion.
#pragma once

#include <array>
#include <vector>

#include "common/measure/views.h"

namespace scanline::flicker {

// A sample `level` above black, at (x, y) from -1 to 1, gains the sum of these times their terms:
// level times 1, x, y, x y, x^2 - 1/3 and y^2 - 1/3; and kUsualLevel - level, which is fog.
inline constexpr int kTerms = 7;
inline constexpr double kUsualLevel = 100;
using Light = std::array<double, kTerms>;

constexpr Light terms_at(double level, double x, double y) {
  return {level,
          level * x,
          level * y,
          level * x * y,
          level * (x * x - 1.0 / 3),
          level * (y * y - 1.0 / 3),
          kUsualLevel - level};
}

struct LightChange {
  Light light{};
  bool joined = false;  // Not across a cut, a flash or a strobe, nor too dark to tell.
  double doubt = 0;     // How far the parts of the picture disagree, as a gain.
};

class LightMeter {
 public:
  LightChange measure(Views& views, int from);

 private:
  struct Patch {
    std::array<float, kTerms> terms;
    float change;
  };

  void gather(Views& views, int from);
  LightChange fit();

  motion::MotionField motion_;  // At half size.
  std::vector<Patch> patches_;
  std::vector<float> misses_;
  std::vector<float> values_;
};

}  // namespace scanline::flicker
