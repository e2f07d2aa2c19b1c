#include "common/base/noise.h"

#include <array>
#include <cmath>
#include <numbers>

namespace scanline {
namespace {

constexpr int kQuantiles = 4096;
constexpr uint64_t kGoldenStep = 0x9e3779b97f4a7c15;

// The output function of SplitMix64.
constexpr uint64_t scramble(uint64_t z) {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

// Equally likely values of a normal variable of variance 1/2: erf(z) = p, by Newton's method.
std::array<float, kQuantiles> make_quantiles() {
  std::array<float, kQuantiles> table;
  for (int i = 0; i < kQuantiles; ++i) {
    const double p = (2.0 * i + 1) / kQuantiles - 1;
    double z = 0;
    for (int step = 0; step < 16; ++step) {
      z -= (std::erf(z) - p) * std::exp(z * z) / (2 * std::numbers::inv_sqrtpi);
    }
    table[i] = static_cast<float>(z);
  }
  return table;
}

}  // namespace

// Each sample is the sum of two draws, which fills in the table's steps and reaches 5 sigma.
void add_noise(float* row, int width, float sigma, const NoiseKey& key) {
  if (sigma == 0) return;
  static const auto kTable = make_quantiles();
  uint64_t state = scramble(scramble(scramble(key.seed + kGoldenStep) + key.frame) + key.row);
  uint64_t bits = 0;
  for (int x = 0; x < width; ++x) {
    bits = x % 2 == 0 ? scramble(state += kGoldenStep) : bits >> 32;
    row[x] += sigma * (kTable[bits % kQuantiles] + kTable[(bits >> 16) % kQuantiles]);
  }
}

}  // namespace scanline
