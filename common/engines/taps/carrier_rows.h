// Rows that hold a carrier. Frequencies are cycles a sample.
#pragma once

#include <span>
#include <vector>

#include "common/picture/plane.h"

namespace scanline {

// cos and sin of 2 pi f x, readable `margin` samples past both ends.
class CarrierTable {
 public:
  CarrierTable() = default;
  CarrierTable(double frequency, int width, int margin);

  const float* cosine() const { return rows_.row(0); }
  const float* sine() const { return rows_.row(1); }

 private:
  PlaneBuffer<float> rows_;
};

// Fills a row's margins by carrying on the level and the carriers that best fit each end.
// Repeating the end sample would stop the carriers, and discolour the picture's sides.
class CarrierExtender {
 public:
  CarrierExtender() = default;
  // Fits to the `window` samples at each end, or to the whole row if that is shorter.
  CarrierExtender(std::span<const double> frequencies, int window, int width, int margin);

  void extend(float* row) const;

 private:
  int window_ = 0;
  int width_ = 0;
  int margin_ = 0;
  // Orthonormal over the window, which they cross towards the end; then on through the margin.
  std::vector<std::vector<float>> shapes_;
};

}  // namespace scanline
