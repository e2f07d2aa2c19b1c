#include "common/restore/cleaning/sample_rows.h"

#include <algorithm>

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/cleaning/sample_rows.cpp"
#include <hwy/foreach_target.h>

#include "common/motion/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::cleaning::HWY_NAMESPACE {
namespace {

using namespace motion::HWY_NAMESPACE;
using motion::kWorkDepth;

template <class T>
void write_codes(const T* in, RowFormat format, const int16_t* read, const int16_t* cleaned,
                 Dose dose, T* out) {
  const int down = std::max(kWorkDepth - format.depth, 0);
  const int up = std::max(format.depth - kWorkDepth, 0);
  const int most = std::min(dose.limit, kWhite / 2);  // So that it can be shifted up.
  along_row(format.width, [&](auto d, int x) HWY_ATTR {
    const hn::RebindToSigned<decltype(d)> s;
    const auto change = hn::Max(hn::SaturatedSub(hn::LoadU(s, cleaned + x), hn::LoadU(s, read + x)),
                                hn::Set(s, -most));
    const auto held =
        hn::MulFixedPoint15(hn::Min(hn::Abs(change), hn::Set(s, most)), hn::Set(s, dose.share));
    // Rounds away from zero on both sides, so that brightness does not creep.
    const auto size =
        hn::ShiftLeftSame(hn::ShiftRightSame(hn::Add(held, hn::Set(s, (1 << down) / 2)), down), up);
    const auto rise = hn::IfThenElseZero(hn::Gt(change, hn::Zero(s)), size);
    const auto raised = hn::SaturatedAdd(load_codes(d, in + x), hn::BitCast(d, rise));
    const auto codes = hn::Min(hn::SaturatedSub(raised, hn::BitCast(d, hn::Sub(size, rise))),
                               hn::Set(d, (1 << format.depth) - 1));
    if constexpr (sizeof(T) == 1) {
      const hn::Rebind<uint8_t, decltype(d)> bytes;
      hn::StoreU(hn::DemoteTo(bytes, hn::BitCast(s, codes)), bytes, out + x);
    } else {
      hn::StoreU(codes, d, out + x);
    }
  });
}

// Each cell's value in all four of its lanes.
HWY_INLINE Vec spread(const int16_t* cells) {
#if HWY_TARGET == HWY_SCALAR
  return all(*cells);
#else
  alignas(32) static constexpr int16_t kBytes[kRun] = {0x100, 0x100, 0x100, 0x100, 0x302, 0x302,
                                                       0x302, 0x302, 0x504, 0x504, 0x504, 0x504,
                                                       0x706, 0x706, 0x706, 0x706};
  int64_t four = 0;
  hwy::CopyBytes<2 * kLanes / kCell>(cells, &four);
  const auto repeated = hn::Set(hn::Repartition<int64_t, Words>(), four);
  return hn::TableLookupBytes(hn::BitCast(Words(), repeated), load(kBytes));
#endif
}

}  // namespace

void write_row(const void* in, RowFormat format, const int16_t* read, const int16_t* cleaned,
               Dose dose, void* out) {
  if (format.depth == 8) {
    write_codes(static_cast<const uint8_t*>(in), format, read, cleaned, dose,
                static_cast<uint8_t*>(out));
  } else {
    write_codes(static_cast<const uint16_t*>(in), format, read, cleaned, dose,
                static_cast<uint16_t*>(out));
  }
}

void add_rows(const int16_t* a, const int16_t* b, int16_t* out, int width) {
#pragma GCC unroll 4
  for (std::ptrdiff_t x = 0; x < width; x += kLanes) {
    const Vec sum = hn::SaturatedAdd(load(a + x), load(b + x));
    store(hn::Min(hn::Max(sum, all(0)), all(kWhite)), out + x);
  }
}

void weigh_taps(const int16_t* centre, std::span<const Tap> taps, const Tile* weights,
                const TileArea& area, int16_t* out) {
  const std::ptrdiff_t stride = area.stride;
  for (int y = 0; y < area.height; y += kCell) {
    for (int x = 0; x < area.width; x += kLanes) {
      const std::ptrdiff_t at = y * stride + x;
      Vec twice[kCell];
      Vec sums[kCell];
      for (int i = 0; i < kCell; ++i) {
        const Vec own = load(centre + at + i * stride);
        twice[i] = hn::Add(own, own);
        sums[i] = own;
      }
      const Tile* tile = weights;
      const int cell = y / kCell * kTileColumns + x / kCell;
      for (const Tap& tap : taps) {
        const Vec weight = spread(tile++->cells + cell);
        for (int i = 0; i < kCell; ++i) {
          const Vec bend = hn::Add(hn::Sub(load(tap.first + at + i * stride), twice[i]),
                                   load(tap.second + at + i * stride));
          sums[i] = hn::SaturatedAdd(sums[i], times(bend, weight));
        }
      }
      for (int i = 0; i < kCell; ++i) store(sums[i], out + at + i * stride);
    }
  }
}

void weigh_others(const int16_t* centre, std::span<const int16_t* const> others,
                  const std::array<const Tile*, 2>& weights, const TileArea& area, int top,
                  const std::array<int16_t*, 2>& out) {
  const std::ptrdiff_t stride = area.stride;
  for (int y = 0; y < kStrip; y += kCell) {
    for (int x = 0; x < area.width; x += kLanes) {
      const std::ptrdiff_t at = y * stride + x;
      const int cell = (top + y) / kCell * kTileColumns + x / kCell;
      Vec own[kCell];
      Vec first[kCell];
      Vec second[kCell];
      for (int i = 0; i < kCell; ++i)
        first[i] = second[i] = own[i] = load(centre + at + i * stride);
      for (size_t k = 0; k < others.size(); ++k) {
        const Vec one = spread(weights[0][k].cells + cell);
        const Vec two = spread(weights[1][k].cells + cell);
        for (int i = 0; i < kCell; ++i) {
          const Vec fall = hn::Sub(own[i], load(others[k] + at + i * stride));
          first[i] = hn::Sub(first[i], times(fall, one));
          second[i] = hn::Sub(second[i], times(fall, two));
        }
      }
      for (int i = 0; i < kCell; ++i) {
        store(first[i], out[0] + at + i * stride);
        store(hn::Sub(second[i], first[i]), out[1] + at + i * stride);
      }
    }
  }
}

}  // namespace scanline::cleaning::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline::cleaning {

HWY_EXPORT(write_row);
HWY_EXPORT(add_rows);
HWY_EXPORT(weigh_taps);
HWY_EXPORT(weigh_others);

void write_row(const void* in, RowFormat format, const int16_t* read, const int16_t* cleaned,
               Dose dose, void* out) {
  HWY_DYNAMIC_DISPATCH(write_row)(in, format, read, cleaned, dose, out);
}

void add_rows(const int16_t* a, const int16_t* b, int16_t* out, int width) {
  HWY_DYNAMIC_DISPATCH(add_rows)(a, b, out, width);
}

void weigh_taps(const int16_t* centre, std::span<const Tap> taps, const Tile* weights,
                const TileArea& area, int16_t* out) {
  HWY_DYNAMIC_DISPATCH(weigh_taps)(centre, taps, weights, area, out);
}

void weigh_others(const int16_t* centre, std::span<const int16_t* const> others,
                  const std::array<const Tile*, 2>& weights, const TileArea& area, int top,
                  const std::array<int16_t*, 2>& out) {
  HWY_DYNAMIC_DISPATCH(weigh_others)(centre, others, weights, area, top, out);
}

}  // namespace scanline::cleaning
#endif
