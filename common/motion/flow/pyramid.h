#pragma once

#include <array>
#include <span>

#include "common/base/workers.h"
#include "common/motion/flow/padded_image.h"

namespace scanline {

// An image smoothed, and then halved again and again.
class Pyramid {
 public:
  static constexpr int kMaxLevels = 6;

  struct Order {
    Pyramid* pyramid;
    const PaddedImage* image;  // It has 14 bits, and the levels 12.
  };
  // Several at once, from images of one size, since the coarse levels are too small for a loop
  // each.
  static void build(std::span<const Order> orders, const Workers& workers);

  int levels() const { return levels_; }
  const PaddedImage& level(int index) const { return images_[index]; }

 private:
  void smooth_rows(const PaddedImage& image, int index, int begin, int end);

  std::array<PaddedImage, kMaxLevels> images_;
  int levels_ = 0;
};

}  // namespace scanline
