#include "common/restore/lines/wobble.h"

#include <cmath>

#include "common/measure/quantile.h"

namespace scanline::lines {
namespace {

constexpr int kMinLines = 20;
// The ratio of the two medians that chance does not reach is 1 + kChance / sqrt(lines).
constexpr float kChance = 7;
constexpr float kMedianOfGaussian = 0.6745F;  // Of |x|, in standard deviations.
constexpr float kMinKinkWeight = 1;

}  // namespace

void Agreement::start(int lag) {
  lag_ = lag;
  sums_.clear();
  differences_.clear();
}

void Agreement::add(Witness first, Witness second) {
  if (std::min(first.weight, second.weight) < kMinKinkWeight) return;
  sums_.push_back(std::abs(first.offset + second.offset));
  differences_.push_back(std::abs(first.offset - second.offset));
}

float Agreement::wobble() {
  if (std::ssize(sums_) < kMinLines) return 0;
  const float sum = median(sums_) / (2 * kMedianOfGaussian);
  const float difference = median(differences_) / (2 * kMedianOfGaussian);
  // Kinks that overlap say much the same.
  const float lines = static_cast<float>(sums_.size()) / std::sqrt(static_cast<float>(lag_));
  if (sum <= difference * (1 + kChance / std::sqrt(lines))) return 0;
  return (sum * sum - difference * difference) * 2 / lag_;  // A kink's variance is wobble lag / 2.
}

float shared_wobble(std::span<const Witness> first, std::span<const Witness> second,
                    Agreement& scratch) {
  float wobble = 0;
  for (const int lag : {2, 10}) {
    scratch.start(lag);
    for (int y = lag; y + lag < std::min(std::ssize(first), std::ssize(second)); ++y) {
      scratch.add(kink(first[y - lag], first[y], first[y + lag]),
                  kink(second[y - lag], second[y], second[y + lag]));
    }
    wobble = std::max(wobble, scratch.wobble());
  }
  return wobble;
}

}  // namespace scanline::lines
