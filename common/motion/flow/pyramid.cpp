#include "common/motion/flow/pyramid.h"

#include "common/motion/flow/image_rows.h"
#include "common/motion/flow/patch_match.h"

namespace scanline {
namespace {

constexpr int kSmallestWidth = 40;
constexpr int kBandSamples = 16384;  // Fewer are not worth handing to another thread.

}  // namespace

// A field is aliased vertically, and the aliases do not move with the picture: (1, 2, 1) / 4 takes
// out the worst. It also makes bilinear interpolation good enough.
void Pyramid::smooth_rows(const PaddedImage& image, int index, int begin, int end) {
  const PaddedImage& source = index == 0 ? image : images_[index - 1];
  PaddedImage& level = images_[index];
  const int step = index == 0 ? 1 : 2;
  for (int y = begin; y < end; ++y) {
    smooth_image_row(level.row(y), source.row(y * step), source.stride(), level.width(), step);
    level.pad(y);
  }
}

void Pyramid::build(std::span<const Order> orders, const Workers& workers) {
  int width = orders[0].image->width();
  int height = orders[0].image->height();
  for (int index = 0; index < kMaxLevels; ++index) {
    for (const Order& order : orders) {
      order.pyramid->levels_ = index + 1;
      order.pyramid->images_[index].resize(width, height);
    }
    workers.bands(height, divide_up(kBandSamples, width), [&](int begin, int end, int /*slot*/) {
      for (const Order& order : orders) order.pyramid->smooth_rows(*order.image, index, begin, end);
    });
    if (width < 2 * kSmallestWidth || height < 2 * kPatchRows) break;
    width = divide_up(width, 2);
    height = divide_up(height, 2);
  }
}

}  // namespace scanline
