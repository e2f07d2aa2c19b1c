#pragma once

#include <array>
#include <vector>

#include "common/base/workers.h"
#include "common/flow/padded_image.h"

namespace scanline {

// An image smoothed, and then halved again and again.
class Pyramid {
 public:
  static constexpr int kMostLevels = 6;

  // `image` has 14 bits, and the levels 12.
  void build(const PaddedImage& image, const Workers& workers, int most_levels = kMostLevels);
  int levels() const { return levels_; }
  const PaddedImage& level(int index) const { return images_[index]; }

 private:
  std::array<PaddedImage, kMostLevels> images_;
  PerSlot<std::vector<int16_t>> rows_;
  int levels_ = 0;
};

}  // namespace scanline
