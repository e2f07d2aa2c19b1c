// The small filters that a measured shift and smear call for. Weights are in 1/32768.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace scanline::colour {

inline int16_t fixed_weight(double weight) {
  return static_cast<int16_t>(std::min(std::lround(32768 * weight), 32767L));
}

// Catmull-Rom, `whole` samples and a fraction further on.
struct Cubic {
  static constexpr int kMaxShift = 28;  // What a row's margin has room for.

  Cubic() = default;
  explicit Cubic(double shift) {
    shift = std::clamp<double>(shift, -kMaxShift, kMaxShift);
    whole = static_cast<int>(std::floor(shift));
    const double t = shift - whole;
    weights = {fixed_weight(-t * (1 - t) * (1 - t) / 2),
               fixed_weight(t * (1 + t * (4 - 3 * t)) / 2), fixed_weight(-t * t * (1 - t) / 2)};
  }

  int whole = 0;
  std::array<int16_t, 3> weights{};  // Of the samples at -1, 1 and 2. That at 0 has the rest.
};

struct Gaussian {
  static constexpr int kMaxReach = 16;

  Gaussian() = default;
  Gaussian(double sigma, int most) : reach(std::min(static_cast<int>(2.2 * sigma + 0.8), most)) {
    const auto at = [&](int i) { return std::exp(-i * i / (2 * sigma * sigma)); };
    double sum = 1;
    for (int i = 1; i <= reach; ++i) sum += 2 * at(i);
    for (int i = 1; i <= reach; ++i) weights[i - 1] = fixed_weight(at(i) / sum);
  }

  int reach = 0;
  std::array<int16_t, kMaxReach> weights{};  // Of the samples 1, 2 and so on to either side.
};

// Pairs are across, then down, in samples of colour.
struct Kernels {
  Kernels() = default;
  Kernels(const std::array<double, 2>& shifts, const std::array<double, 2>& smears)
      : shift{Cubic(shifts[0]), Cubic(shifts[1])},
        smear{Gaussian(smears[0], Gaussian::kMaxReach), Gaussian(smears[1], 4)},
        baseline(std::clamp(static_cast<int>(0.5 * smears[0] + 0.7), 1, 4)),
        levels{fixed_weight(smears[0] / 128), fixed_weight(smears[1] / 128)} {}

  std::array<Cubic, 2> shift;
  std::array<Gaussian, 2> smear;
  int baseline = 1;                 // A gradient along the line is taken this far to either side.
  std::array<int16_t, 2> levels{};  // The smears, as the gate is shown them.
};

}  // namespace scanline::colour
