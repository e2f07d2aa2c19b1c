// Two-dimensional arrays of samples: borrowed (Plane) and owned (PlaneBuffer).
#pragma once

#include <algorithm>
#include <cstddef>

#include "common/base/aligned.h"

namespace scanline {

// The nearest row to `y` inside 0..height that belongs to the same field. A plane of one row has
// no second field, and gives that row.
constexpr int clamp_in_field(int y, int height) {
  if (y < 0) y &= 1;
  if (y >= height) y = height - 1 - ((y - height + 1) & 1);
  return std::max(y, 0);
}

template <class T>
struct Plane {
  T* data = nullptr;
  std::ptrdiff_t stride = 0;  // In samples.
  int width = 0;
  int height = 0;

  T* row(int y) const { return data + y * stride; }
  T* clamped_row(int y) const { return row(std::clamp(y, 0, height - 1)); }
  T* row_in_field(int y) const { return row(clamp_in_field(y, height)); }

  Plane from_row(int y) const { return {row(y), stride, width, height - y}; }

  // The even (parity 0) or odd rows. A plane of one row stands for both its fields.
  Plane field(int parity) const {
    if (height < 2) return *this;
    return {row(parity), 2 * stride, width, (height + 1 - parity) / 2};
  }

  operator Plane<const T>() const { return {data, stride, width, height}; }
};

// Rows start on a cache line, and have `margin` more samples either side that may be used.
template <class T>
class PlaneBuffer {
 public:
  PlaneBuffer() = default;
  PlaneBuffer(int width, int height, int margin = 0) { resize(width, height, margin); }

  // Allocates only to grow. After a change of shape the samples are unspecified.
  void resize(int width, int height, int margin = 0) {
    constexpr int kLine = kCacheLine / sizeof(T);
    width_ = width;
    height_ = height;
    left_ = round_up(margin, kLine);
    stride_ = left_ + round_up(width + margin, kLine);
    grow(samples_, static_cast<std::size_t>(stride_) * height);
  }

  Plane<T> view() { return {samples_.data() + left_, stride_, width_, height_}; }
  Plane<const T> view() const { return {samples_.data() + left_, stride_, width_, height_}; }
  T* row(int y) { return view().row(y); }
  const T* row(int y) const { return view().row(y); }

 private:
  AlignedVector<T> samples_;
  int width_ = 0;
  int height_ = 0;
  int left_ = 0;
  int stride_ = 0;
};

// Repeats a row's end samples into `margin` samples either side.
template <class T>
void extend_row(T* row, int width, int margin) {
  std::fill_n(row - margin, margin, row[0]);
  std::fill_n(row + width, margin, row[width - 1]);
}

}  // namespace scanline
