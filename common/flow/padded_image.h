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

  // The nearest place to (x, y) where a patch of this size lies within the padding.
  const int16_t* patch(int x, int y, int columns, int rows) const {
    return row(std::clamp(y, -kRows, height_ + kRows - rows)) +
           std::clamp(x, -kColumns, width_ + kColumns - columns);
  }

 private:
  PlaneBuffer<int16_t> samples_;
  int width_ = 0;
  int height_ = 0;
};

}  // namespace scanline
