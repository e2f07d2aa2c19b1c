#include "common/motion/warp.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <numbers>

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/motion/warp.cpp"
#include <hwy/foreach_target.h>

#include "common/motion/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::motion::HWY_NAMESPACE {
namespace {

// Lanczos's kernel for each phase, in every lane. The taps are negated, which lets a whole sample's
// weight fit in 16 bits; two passes negate twice.
template <int kTaps>
struct TapTable {
  TapTable() {
    const auto sinc = [](double x) {
      return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
    };
    for (int phase = 0; phase < kPhases; ++phase) {
      std::array<double, kTaps> exact;
      double sum = 0;
      for (int i = 0; i < kTaps; ++i) {
        const double x = i + 1 - kTaps / 2.0 - static_cast<double>(phase) / kPhases;
        sum += exact[i] = sinc(x) * sinc(2 * x / kTaps);
      }
      for (int i = 0; i < kTaps; ++i) {
        std::fill_n(taps[phase][i], kLanes,
                    static_cast<int16_t>(std::lround(-32768 * exact[i] / sum)));
      }
    }
  }
  HWY_ALIGN int16_t taps[kPhases][kTaps][kLanes];
};

// One vector's width of a block, from the whole sample at `at`. `lines` holds the first pass.
template <int kTaps>
HWY_NOINLINE void interpolate(const int16_t* at, std::ptrdiff_t stride, const int16_t* across,
                              const int16_t* down, int16_t* lines, int16_t* out) {
  constexpr int kBefore = kTaps / 2 - 1;
  at -= kBefore * stride + kBefore;
  Vec taps[kTaps];
  const auto filter = [&](const int16_t* first, int step) HWY_ATTR {
    Vec sum = times(taps[0], load(first));
    for (int i = 1; i < kTaps; ++i) sum = hn::Add(sum, times(taps[i], load(first + i * step)));
    return sum;
  };

#pragma GCC unroll 6
  for (int i = 0; i < kTaps; ++i) taps[i] = load(across + i * kLanes);
#pragma GCC unroll 16
  for (int row = 0; row < kStrip + kTaps - 1; ++row, at += stride) {
    store(filter(at, 1), lines + row * kLanes);
    HWY_FENCE;  // Or GCC makes every product first, and spills them.
  }
#pragma GCC unroll 6
  for (int i = 0; i < kTaps; ++i) taps[i] = load(down + i * kLanes);

#pragma GCC unroll 8
  for (int row = 0; row < kStrip; ++row, out += stride) {
    store(hn::Min(hn::Max(filter(lines + row * kLanes, kLanes), all(0)), all(kWhite)), out);
    HWY_FENCE;
  }
}

template <int kTaps>
void warp_blocks(const Warp& warp, int top, int16_t* strip) {
  static const TapTable<kTaps> kTable;
  const Subsampling sub = warp.subsampling;
  const std::ptrdiff_t stride = warp.from->stride();
  const int width = warp.from->width();
  const int height = warp.from->height();
  const int16_t* const origin = warp.from->row(0);
  HWY_ALIGN int16_t lines[(kStrip + kTaps - 1) * kLanes];
  const auto move = [&](int x, Shift shift, int16_t* to) HWY_ATTR {
    const int16_t* at =
        origin + std::clamp(top + (shift.y >> kPhaseBits), -2 * kStrip, height + kStrip) * stride +
        std::clamp(x + (shift.x >> kPhaseBits), -2 * kRun, width + kRun);
    if (((shift.x | shift.y) & (kPhases - 1)) != 0) {
      return interpolate<kTaps>(at, stride, kTable.taps[shift.x & (kPhases - 1)][0],
                                kTable.taps[shift.y & (kPhases - 1)][0], lines, to);
    }
    for (int row = 0; row < kStrip; ++row) store(load(at + row * stride), to + row * stride);
  };
  const auto scaled = [&](Shift shift) {
    return Shift{(shift.x + (1 << sub.x) / 2) >> sub.x, (shift.y + (1 << sub.y) / 2) >> sub.y};
  };
  const Shift* uppers = warp.motion->clamped_row((top / kStrip) << sub.y);
  const Shift* lowers = warp.motion->clamped_row((top / kStrip + 1) << sub.y);
  const int last_column = warp.motion->columns() - 1 - warp.first_column;
  Prefetcher next(*warp.from,
                  top + kStrip + kTaps / 2 + (scaled(lowers[last_column / 2]).y >> kPhaseBits));
  for (int node = warp.first_column; node <= width / kStrip; node += 2) {
    next.step<5>();  // A block is four lines, and the margins add some.
    const int column = std::min((node << sub.x) | warp.first_column, last_column);
    const Shift upper = scaled(uppers[column]);
    const Shift lower = scaled(lowers[column]);
    for (int x = (node - 1) * kStrip; x < (node + 1) * kStrip; x += kLanes) {
      int16_t* to = strip + x;
      if (std::abs(upper.x - lower.x) + std::abs(upper.y - lower.y) <= kSameShift) {
        move(x, {(upper.x + lower.x) / 2, (upper.y + lower.y) / 2}, to);
        continue;
      }
      Vec first[kStrip];
      move(x, upper, to);
      for (int row = 0; row < kStrip; ++row) first[row] = load(to + row * stride);
      move(x, lower, to);
      for (int row = 0; row < kStrip; ++row) {
        store(blend(first[row], load(to + row * stride), all((2 * row + 1) * 16384 / kStrip)),
              to + row * stride);
      }
    }
  }
  for (int row = 0; row < kStrip; ++row)
    strip[row * stride + width] = strip[row * stride + width - 1];
}

}  // namespace

void warp_strip(const Warp& warp, int top, int16_t* strip) {
  if (warp.lobes == 3) return warp_blocks<6>(warp, top, strip);
  warp_blocks<4>(warp, top, strip);
}

}  // namespace scanline::motion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline::motion {

HWY_EXPORT(warp_strip);

void warp_strip(const Warp& warp, int top, int16_t* strip) {
  HWY_DYNAMIC_DISPATCH(warp_strip)(warp, top, strip);
}

void warp_plane(const Warp& warp, WorkPlane& out, const Workers& workers) {
  out.cover(*warp.from);
  workers.bands(out.height(), kStrip,
                [&](int top, int /*end*/, int /*slot*/) { warp_strip(warp, top, out.row(top)); });
}

}  // namespace scanline::motion
#endif
