#include "common/engines/taps/carrier_rows.h"

#include <numbers>

#include "common/base/orthonormal.h"

namespace scanline {

using std::numbers::pi;

CarrierTable::CarrierTable(double frequency, int width, int margin) : rows_(width, 2, margin) {
  for (int x = -margin; x < width + margin; ++x) {
    rows_.row(0)[x] = static_cast<float>(std::cos(2 * pi * frequency * x));
    rows_.row(1)[x] = static_cast<float>(std::sin(2 * pi * frequency * x));
  }
}

CarrierExtender::CarrierExtender(std::span<const double> frequencies, int window, int width,
                                 int margin)
    : window_(std::min(window, width)), width_(width), margin_(margin) {
  OrthonormalBasis basis(window_);
  std::vector<double> shape(window_ + margin, 1);
  basis.add(shape);
  for (const double frequency : frequencies) {
    for (const double phase : {0.0, pi / 2}) {
      for (size_t x = 0; x < shape.size(); ++x) shape[x] = std::cos(2 * pi * frequency * x - phase);
      basis.add(shape, 0.1);  // One that the window can hardly tell apart would magnify noise.
    }
  }
  for (const auto& vector : basis.vectors()) shapes_.emplace_back(vector.begin(), vector.end());
}

void CarrierExtender::extend(float* row) const {
  float* right = row + width_;
  std::fill_n(row - margin_, margin_, 0.0F);
  std::fill_n(right, margin_, 0.0F);
  for (const std::vector<float>& shape : shapes_) {
    float at_left = 0;
    float at_right = 0;
    for (int x = 0; x < window_; ++x) {
      at_left += shape[x] * row[window_ - 1 - x];
      at_right += shape[x] * right[x - window_];
    }
    for (int x = 0; x < margin_; ++x) row[-1 - x] += at_left * shape[window_ + x];
    for (int x = 0; x < margin_; ++x) right[x] += at_right * shape[window_ + x];
  }
}

}  // namespace scanline
