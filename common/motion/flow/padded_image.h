#pragma once

#include <cstdint>

#include "common/picture/plane.h"

namespace scanline {

// An image with its edges repeated outwards, so that patches may hang over them.
class PaddedImage {
 public:
  static constexpr int kColumns = 32;
  static constexpr int kRows = 16;
  static constexpr int kSlack = 96;  // The columns that may be read, though they mean nothing.

  void resize(int width, int height) {
    width_ = width;
    height_ = height;
    samples_.resize(width, height + 2 * kRows, kSlack);
  }

  int width() const { return width_; }
  int height() const { return height_; }
  std::ptrdiff_t stride() const { return samples_.view().stride; }
  int16_t* row(int y) { return samples_.row(y + kRows); }
  const int16_t* row(int y) const { return samples_.row(y + kRows); }

  // Call on each row once it is written.
  void pad(int y) {
    extend_row(row(y), width_, kColumns);
    const auto repeat = [&](int to) {
      std::copy_n(row(y) - kColumns, width_ + 2 * kColumns, row(to) - kColumns);
    };
    for (int i = 1; y == 0 && i <= kRows; ++i) repeat(-i);
    for (int i = 1; y == height_ - 1 && i <= kRows; ++i) repeat(y + i);
  }

  // Finds patches of one size.
  struct Patches {
    const int16_t* origin;
    std::ptrdiff_t stride;
    int last_x;
    int last_y;

    // The nearest place to (x, y) where one lies within the padding.
    const int16_t* at(int x, int y) const {
      return origin + std::min(std::max(y, -kRows), last_y) * stride +
             std::min(std::max(x, -kColumns), last_x);
    }
  };
  Patches patches(int columns, int rows) const {
    return {row(0), stride(), width_ + kColumns - columns, height_ + kRows - rows};
  }

 private:
  PlaneBuffer<int16_t> samples_;
  int width_ = 0;
  int height_ = 0;
};

}  // namespace scanline
