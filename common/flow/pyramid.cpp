#include "common/flow/pyramid.h"

#include "common/flow/patch_match.h"

namespace scanline {
namespace {

constexpr int kSmallestWidth = 40;
constexpr int kBandSamples = 16384;  // Fewer are not worth handing to another thread.

// (a + 2 b + c) >> kShift, at every kStep-th sample. The sum fits 16 bits, so it is quick.
template <int kStep, int kShift>
void smooth(int16_t* __restrict out, const int16_t* a, const int16_t* b, const int16_t* c,
            int count) {
  for (int x = 0; x < count; ++x) {
    const auto sum = static_cast<uint16_t>(a[kStep * x] + 2 * b[kStep * x] + c[kStep * x]);
    out[x] = static_cast<int16_t>(sum >> kShift);
  }
}

}  // namespace

// A field is aliased vertically, and the aliases do not move with the picture: (1, 2, 1) / 4 takes
// out the worst. It also makes bilinear interpolation good enough.
void Pyramid::smooth_rows(const PaddedImage& image, int index, int begin, int end) {
  constexpr int kPart = 1024;
  const PaddedImage& source = index == 0 ? image : images_[index - 1];
  PaddedImage& level = images_[index];
  const int step = index == 0 ? 1 : 2;
  std::array<int16_t, 2 * kPart + 2> columns;
  int16_t* const row = columns.data();
  for (int y = begin; y < end; ++y) {
    for (int x = 0; x < level.width(); x += kPart) {
      const int count = std::min(kPart, level.width() - x);
      const auto line = [&](int offset) { return source.row(y * step + offset) + x * step - 1; };
      smooth<1, 2>(row, line(-1), line(0), line(1), count * step + 2);
      if (step == 1) {
        smooth<1, 4>(level.row(y) + x, row, row + 1, row + 2, count);
      } else {
        smooth<2, 2>(level.row(y) + x, row, row + 1, row + 2, count);
      }
    }
    level.pad(y);
  }
}

void Pyramid::build(std::span<const Order> orders, const Workers& workers) {
  int width = orders[0].image->width();
  int height = orders[0].image->height();
  for (int index = 0; index < kMostLevels; ++index) {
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
