#include "common/engines/taps/resampler.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace scanline {
namespace {

constexpr int kLobes = 3;
constexpr double kNegligible = 1e-9;

}  // namespace

double lanczos(double distance) {
  const double a = std::numbers::pi * distance;
  return std::abs(a) < kNegligible ? 1 : kLobes * std::sin(a) * std::sin(a / kLobes) / (a * a);
}

Resampler::Resampler(int in_size, int out_size)
    : Resampler(Grid{in_size, out_size, 0.5 * in_size / out_size - 0.5, 1.0 * in_size / out_size}) {
}

Resampler::Resampler(const Grid& grid) {
  const double stretch = std::max(1.0, grid.stretch > 0 ? grid.stretch : grid.step);
  for (int i = 0; i < grid.out_size; ++i) {
    const double centre = grid.first + i * grid.step;
    Output output{0, static_cast<int>(weights_.size()), 0};
    double sum = 0;
    const auto last = static_cast<int>(std::floor(centre + kLobes * stretch));
    for (auto at = static_cast<int>(std::ceil(centre - kLobes * stretch)); at <= last; ++at) {
      const double weight = lanczos((at - centre) / stretch);
      if (std::abs(weight) < kNegligible) continue;
      const int index = std::clamp(at, 0, grid.in_size - 1);
      if (output.count == 0) output.start = index;
      output.count = index - output.start + 1;
      weights_.resize(output.offset + output.count);
      weights_.back() += static_cast<float>(weight);
      sum += weight;
    }
    for (int k = 0; k < output.count; ++k) weights_[output.offset + k] /= static_cast<float>(sum);
    outputs_.push_back(output);
  }
}

void Resampler::resample(float* out, const float* in) const {
  for (const Output& output : outputs_) {
    const float* samples = in + output.start;
    const float* weights = weights_.data() + output.offset;
    std::array<float, 4> sums{};  // Independent sums, which the compiler makes one vector.
    int k = 0;
    for (; k + 4 <= output.count; k += 4) {
      for (int lane = 0; lane < 4; ++lane) sums[lane] += samples[k + lane] * weights[k + lane];
    }
    float sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    for (; k < output.count; ++k) sum += samples[k] * weights[k];
    *out++ = sum;
  }
}

}  // namespace scanline
