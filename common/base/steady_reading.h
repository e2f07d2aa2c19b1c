#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace scanline {

// A measurement averaged over the last few frames that gave one. Readings far from the newest
// count for little, so the value moves once at a cut and does not drift towards it afterwards.
class SteadyReading {
 public:
  static constexpr int kFrames = 8;

  explicit SteadyReading(double tolerance) : tolerance_(tolerance) {}

  // A frame with no reading, such as a black one, leaves the value as it was.
  void add(std::optional<double> reading) {
    if (!reading) return;
    std::shift_right(readings_.begin(), readings_.end(), 1);
    readings_[0] = *reading;
    count_ = std::min(count_ + 1, kFrames);
  }
  void forget() { count_ = 0; }

  std::optional<double> value() const {
    if (count_ == 0) return std::nullopt;
    double sum = 0;
    double weights = 0;
    for (int i = 0; i < count_; ++i) {
      const double offset = readings_[i] - readings_[0];
      const double weight = std::exp(-std::pow(offset / tolerance_, 4));
      sum += weight * offset;
      weights += weight;
    }
    return readings_[0] + sum / weights;
  }

 private:
  double tolerance_;
  std::array<double, kFrames> readings_{};  // The newest first.
  int count_ = 0;
};

}  // namespace scanline
