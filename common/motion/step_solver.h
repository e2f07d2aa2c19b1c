#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

namespace scanline {

// A step of Lucas and Kanade's method: solves [xx xy; xy yy] step = gain [across; down].
class StepSolver {
 public:
  StepSolver() = default;
  // The sums of the products of a patch's gradients, damped so that the matrix has an inverse.
  StepSolver(int64_t xx, int64_t xy, int64_t yy, float gain)
      : xx_(xx), xy_(xy), yy_(yy), scale_(gain / static_cast<float>(xx * yy - xy * xy)) {}

  // From the sums of each gradient times the differences. Each part is at most `longest`.
  std::pair<int, int> step(int64_t across, int64_t down, int64_t longest) const {
    const auto part = [&](int64_t numerator) {
      const int64_t whole = std::llrint(static_cast<float>(numerator) * scale_);
      return static_cast<int>(std::clamp(whole, -longest, longest));
    };
    return {part(yy_ * across - xy_ * down), part(xx_ * down - xy_ * across)};
  }

 private:
  int64_t xx_ = 0;
  int64_t xy_ = 0;
  int64_t yy_ = 0;
  float scale_ = 0;
};

}  // namespace scanline
