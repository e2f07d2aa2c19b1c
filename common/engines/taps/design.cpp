#include "common/engines/taps/design.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "common/base/orthonormal.h"

namespace scanline {

using std::numbers::pi;

// The taps are w[k] u[k], with w the root of the window. Each fixed gain is a plane in the space
// of u, and the sinc is projected onto all of them.
std::vector<float> design_low_pass(double cutoff, int radius, std::span<const FixedGain> fixed) {
  const auto root_window = [&](int k) { return std::sqrt(std::cos(pi * k / (2 * radius + 2))); };
  const auto both_sides = [](int k) { return k == 0 ? 1 : std::numbers::sqrt2; };
  const double band = 2 * std::min(cutoff, 0.5);
  std::vector<double> u(radius + 1);
  for (int k = 0; k <= radius; ++k) {
    u[k] = both_sides(k) * root_window(k) * (k == 0 ? band : std::sin(pi * band * k) / (pi * k));
  }
  OrthonormalBasis planes(u.size());
  const auto fix = [&](const FixedGain& point) {
    std::vector<double> plane(radius + 2, point.gain);
    for (int k = 0; k <= radius; ++k) {
      plane[k] = both_sides(k) * root_window(k) * std::cos(2 * pi * point.frequency * k);
    }
    planes.add(std::move(plane));
  };
  fix({0, 1});
  for (const FixedGain& point : fixed) fix(point);
  for (const std::vector<double>& plane : planes.vectors()) {
    const double shortfall = plane.back() - planes.dot(plane, u);
    for (int k = 0; k <= radius; ++k) u[k] += shortfall * plane[k];
  }
  std::vector<float> half(radius + 1);
  for (int k = 0; k <= radius; ++k) half[k] = u[k] * root_window(k) / both_sides(k);
  return half;
}

double gaussian_gain(double sigma, double frequency) {
  return std::exp(-2 * std::pow(pi * sigma * frequency, 2));
}

std::vector<float> design_gaussian(double sigma, int radius) {
  const int steps = 2 * radius + 8;
  std::vector<double> half(radius + 1);
  for (int step = 0; step < steps; ++step) {
    const double f = (step + 0.5) / (2 * steps);
    const double gain = gaussian_gain(sigma, f);
    for (int k = 0; k <= radius; ++k) half[k] += gain * std::cos(2 * pi * f * k);
  }
  double sum = -half[0];
  for (const double tap : half) sum += 2 * tap;
  for (double& tap : half) tap /= sum;
  return {half.begin(), half.end()};
}

}  // namespace scanline
