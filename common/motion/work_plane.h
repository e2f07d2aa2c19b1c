// The arrays that motion is sought and followed in.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>

#include "common/picture/plane.h"

namespace scanline::motion {

inline constexpr int kCode = 32;  // One 8-bit code in a working sample, whatever the depth.
inline constexpr int kWhite = 256 * kCode - 1;
inline constexpr int kRun = 16;   // Kernels take rows in whole runs of this many samples.
inline constexpr int kStrip = 8;  // Rows that are warped together, and the spacing of the motion.

// An array with its edges repeated outwards. Arrays of one width have one stride.
template <class T, int kMarginColumns, int kMarginRows>
class Padded {
 public:
  static constexpr int kColumns = kMarginColumns;
  static constexpr int kRows = kMarginRows;

  // Allocates only to grow, and clears nothing: what a kernel reads beyond the filled margins is
  // not used.
  void resize(int width, int height) {
    width_ = width;
    height_ = height;
    // An odd number of cache lines keeps the rows from sharing cache sets.
    stride_ = (divide_up(kLeft + width + kColumns, kLine) | 1) * kLine;
    const auto size = static_cast<size_t>(stride_) * (height + 2 * kRows);
    if (size <= capacity_) return;
    samples_.reset(CacheLineAllocator<T>().allocate(size));
    capacity_ = size;
  }

  int width() const { return width_; }
  int height() const { return height_; }
  std::ptrdiff_t stride() const { return stride_; }
  T* row(int y) { return samples_.get() + (y + kRows) * stride_ + kLeft; }
  const T* row(int y) const { return samples_.get() + (y + kRows) * stride_ + kLeft; }

  // Call on each row once it is written. Fills only so much of the margins.
  template <int kAcross = kColumns, int kDown = kRows>
  void pad(int y) {
    extend_row(row(y), width_, kAcross);
    const T* whole = row(y) - kAcross;
    for (int i = 1; i <= kDown && (y == 0 || y == height_ - 1); ++i) {
      if (y == 0) std::copy_n(whole, width_ + 2 * kAcross, row(-i) - kAcross);
      if (y == height_ - 1) std::copy_n(whole, width_ + 2 * kAcross, row(y + i) - kAcross);
    }
  }

 private:
  static constexpr int kLine = kCacheLine / sizeof(T);
  static constexpr int kLeft = round_up(kColumns, kLine / 2);
  struct Release {
    void operator()(T* samples) const { CacheLineAllocator<T>().deallocate(samples, 0); }
  };

  std::unique_ptr<T, Release> samples_;
  size_t capacity_ = 0;
  std::ptrdiff_t stride_ = 0;
  int width_ = 0;
  int height_ = 0;
};

// Samples from 0 to kWhite, in whole runs and strips. The margins hold a block that has left the
// picture. What a kernel reads beyond them may run on into the next row.
class WorkPlane : public Padded<int16_t, 40, 20> {
 public:
  void cover(int width, int height) { resize(round_up(width, kRun), round_up(height, kStrip)); }
  void cover(const WorkPlane& other) { resize(other.width(), other.height()); }
};

// Smoothed 8-bit codes, in which motion is sought.
class SearchPlane : public Padded<uint8_t, 40, 20> {
 public:
  void cover(int width, int height) { resize(round_up(width, kRun), round_up(height, kStrip)); }
};

// Asks for a plane's rows in the order in which they lie, a little at a time, while a kernel works
// on those above. It walks along more rows at once than the processor's own prefetcher can follow.
class Prefetcher {
 public:
  Prefetcher() = default;
  template <class Plane>
  Prefetcher(const Plane& plane, int row)
      : next_(reinterpret_cast<uintptr_t>(plane.row(std::clamp(row, 0, plane.height())))) {}

  template <int kLines>
  [[gnu::always_inline]] void step() {
    for (int i = 0; i < kLines; ++i, next_ += kCacheLine)
      __builtin_prefetch(reinterpret_cast<const void*>(next_), 0, 2);
  }

 private:
  uintptr_t next_ = 0;
};

}  // namespace scanline::motion
