#include "common/scan/sketch.h"

#include <utility>

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/scan/sketch.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

// These loops are plain enough for the compiler to vectorise for each target.
HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

// The window is (1 4 6 4 1) summed over eight rows: 1 5 11 15 16 16 16 16 15 11 5 1. The top field
// has its even taps, and the bottom field the same taps upwards. The result is in 1/16 of a code.
template <class T>
HWY_INLINE void sketch_row(int16_t* HWY_RESTRICT out, const T* HWY_RESTRICT in, ptrdiff_t step,
                           int width, int shift) {
  using Sum = std::conditional_t<sizeof(T) == 1, uint16_t, uint32_t>;
  for (int x = 0; x < width; ++x) {
    const T* column = in + x;
    const Sum sum = column[0] + 11 * column[step] + 16 * (column[2 * step] + column[3 * step]) +
                    15 * column[4 * step] + 5 * column[5 * step];
    out[x] = static_cast<int16_t>(sizeof(T) == 1 ? sum >> 2 : std::min<Sum>(sum >> shift, 4095));
  }
}

void sketch_field(int16_t* out, const uint8_t* in, ptrdiff_t step, int width, int depth) {
  if (depth == 8) return sketch_row(out, in, step, width, 2);
  sketch_row(out, reinterpret_cast<const uint16_t*>(in), step / 2, width, depth - 6);
}

// Over two rows of a tile. 128 squares of 4095 just fit.
int32_t square_distance(const int16_t* a, const int16_t* b, ptrdiff_t stride) {
  int32_t sum = 0;
  for (int row = 0; row < 2; ++row, a += stride, b += stride) {
    for (int x = 0; x < Tiles<Distances>::kWidth; ++x) {
      const auto difference = static_cast<int16_t>(a[x] - b[x]);
      sum += difference * difference;
    }
  }
  return sum;
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(sketch_field);
HWY_EXPORT(square_distance);

void Sketcher::add(const Picture& picture, bool follows, Tiles<Distances>& tiles,
                   const Workers& workers) {
  constexpr int kWidth = Tiles<Distances>::kWidth;
  constexpr int kHeight = Tiles<Distances>::kHeight;
  constexpr int kWindow = 12;
  constexpr int kTileRowsPerJob = 8;
  const PictureFormat& format = picture.format;
  const Plane<uint8_t> in = picture.bytes(format.model == ColourModel::kRgb ? 1 : 0);
  const int last_top = (format.height - kLeastHeight) & ~1;
  const int width = std::max(format.width, kWidth);
  tiles.resize(divide_up(width, kWidth), last_top < 0 ? 0 : divide_up(last_top, kHeight) + 1);
  within_.resize(tiles.items.size());
  std::swap(sketches_[0], sketches_[1]);
  sketches_[1].resize(width, 4 * tiles.rows);
  const Plane<int16_t> now = sketches_[1].view();
  const Plane<int16_t> before = follows ? sketches_[0].view() : now;
  const float scale = 1 / (2.F * std::min(format.width, kWidth) * 16 * 16);
  const auto sketch = HWY_DYNAMIC_DISPATCH(sketch_field);
  const auto distance = HWY_DYNAMIC_DISPATCH(square_distance);

  workers.bands(tiles.rows, kTileRowsPerJob, [&](int begin, int end, int) {
    for (int row = begin; row < end; ++row) {
      for (int strip = 0; strip < 2; ++strip) {
        const int y = std::min(row * kHeight, last_top) + strip * kHeight / 2;
        for (const int parity : {0, 1}) {
          int16_t* out = now.row(4 * row + 2 * parity + strip);
          sketch(out, in.row(y + parity * (kWindow - 1)), (2 - 4 * parity) * in.stride,
                 format.width, format.depth);
          std::fill(out + format.width, out + width, 0);
        }
      }
      for (int column = 0; column < tiles.columns; ++column) {
        const int x = std::min(column * kWidth, width - kWidth);
        const auto apart = [&](const int16_t* a, const int16_t* b) {
          return scale * static_cast<float>(distance(a + x, b + x, now.stride));
        };
        const int16_t* t0 = before.row(4 * row);
        const int16_t* b0 = before.row(4 * row + 2);
        const int16_t* t1 = now.row(4 * row);
        const int16_t* b1 = now.row(4 * row + 2);
        const float within = apart(t1, b1);
        tiles.at(column, row) = {std::exchange(within_[row * tiles.columns + column], within),
                                 within,
                                 apart(b0, t1),
                                 apart(t0, b1),
                                 apart(t0, t1),
                                 apart(b0, b1)};
      }
    }
  });
}

}  // namespace scanline
#endif
