#include "common/flow/pyramid.h"

#include "common/flow/patch_match.h"

namespace scanline {
namespace {

constexpr int kSmallestWidth = 40;
constexpr int kBandRows = 16;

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
void Pyramid::build(const PaddedImage& image, const Workers& workers, int most_levels) {
  rows_.fit(workers);
  const PaddedImage* source = &image;
  levels_ = 0;
  do {
    const int step = levels_ == 0 ? 1 : 2;
    PaddedImage& level = images_[levels_++];
    level.resize(divide_up(source->width(), step), divide_up(source->height(), step));
    workers.bands(level.height(), kBandRows, [&](int begin, int end, int slot) {
      grow(rows_[slot], image.width() + 4);
      int16_t* const row = rows_[slot].data();
      for (int y = begin; y < end; ++y) {
        const auto line = [&](int offset) { return source->row(y * step + offset) - 1; };
        smooth<1, 2>(row, line(-1), line(0), line(1), source->width() + 3);
        if (step == 1) {
          smooth<1, 4>(level.row(y), row, row + 1, row + 2, level.width());
        } else {
          smooth<2, 2>(level.row(y), row, row + 1, row + 2, level.width());
        }
        level.pad(y);
      }
    });
    source = &level;
  } while (levels_ < most_levels && source->width() >= 2 * kSmallestWidth &&
           source->height() >= 2 * kPatchRows);
}

}  // namespace scanline
